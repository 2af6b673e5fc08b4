/* Writing text. */
#include "text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void write_from(hfc_text *to, size_t start, const char *format, va_list arguments) {
    vsnprintf(to->text + start, sizeof to->text - start, format, arguments);
}

int hfc_refuse(hfc_text *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_from(why, 0, format, arguments);
    va_end(arguments);
    return 0;
}

void hfc_append(hfc_text *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_from(to, strlen(to->text), format, arguments);
    va_end(arguments);
}

/* In UTF-8, a character's first byte is followed by up to so many that have the high bits 10. */
#define MOST_CONTINUATIONS 3

static int continues_character(char byte) { return ((unsigned char)byte & 0xc0) == 0x80; }

void hfc_copy_text(char *to, size_t size, const char *from) {
    if (size == 0) return;
    size_t length = 0;
    while (length + 1 < size && from[length]) length++;
    for (int dropped = 0; dropped < MOST_CONTINUATIONS && length > 0 && continues_character(from[length]); dropped++)
        length--;
    memcpy(to, from, length);
    to[length] = '\0';
}

const char *hfc_number_text(double value, int digits, char *room) {
    if (isnan(value)) return "nan";
    if (isinf(value)) return value > 0 ? "inf" : "-inf";
    snprintf(room, HFC_SNIPPET_SIZE, "%.*g", digits, value);

    /* Whatever stands between the digits is the locale's decimal mark, which may take several bytes. */
    char *mark = room + strspn(room, "+-e0123456789");
    if (*mark) {
        const char *after = mark + strcspn(mark, "0123456789");
        memmove(mark + 1, after, strlen(after) + 1);
        *mark = '.';
    }
    return room;
}

const char *hfc_typed_text(const char *text, char *room) {
    static const char ellipsis[] = "...";
    hfc_copy_text(room, HFC_SNIPPET_SIZE - sizeof ellipsis, text);
    const size_t length = strlen(room);
    for (size_t k = 0; k < length; k++)
        if ((unsigned char)room[k] < ' ') room[k] = ' ';
    if (text[length]) memcpy(room + length, ellipsis, sizeof ellipsis);
    return room;
}
