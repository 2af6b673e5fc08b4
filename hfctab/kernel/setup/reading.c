/* Reading words, lists and numbers. */
#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A number may have so many digits before its exponent. */
#define MOST_DIGITS 200

/* With an exponent beyond this, any such number is infinite or 0. */
#define LARGEST_EXPONENT 9999

char hfc_lower(char letter) { return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter; }

int hfc_is_same_word(const char *first, const char *second) {
    while (*first && hfc_lower(*first) == hfc_lower(*second)) first++, second++;
    return *first == '\0' && *second == '\0';
}

size_t hfc_blank_size(const char *text) {
    /* Unicode has blanks at U+00A0, at U+2000 to U+200A, at U+202F and at U+3000. */
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] == ' ' || (byte[0] >= '\t' && byte[0] <= '\r')) return 1;
    if (byte[0] == 0xc2 && byte[1] == 0xa0) return 2;
    if (byte[0] == 0xe2 && byte[1] == 0x80 && ((byte[2] >= 0x80 && byte[2] <= 0x8a) || byte[2] == 0xaf)) return 3;
    return byte[0] == 0xe3 && byte[1] == 0x80 && byte[2] == 0x80 ? 3 : 0;
}

int hfc_take_item(const char **rest, const char *separators, hfc_item *item, hfc_text *why) {
    const char *start = *rest;
    const char *end = start + strcspn(start, separators);
    *rest = *end ? end + 1 : NULL;
    while (start < end && hfc_blank_size(start)) start += hfc_blank_size(start);

    size_t length = 0;
    for (const char *at = start; at < end;) {
        const size_t blank = hfc_blank_size(at);
        at += blank ? blank : 1;
        if (!blank) length = (size_t)(at - start);
    }
    if (length >= sizeof item->text)
        return hfc_refuse(why, "'%s' is longer than %d bytes", HFC_TYPED(start), (int)sizeof item->text - 1);
    memcpy(item->text, start, length);
    item->text[length] = '\0';
    return 1;
}

static int is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/* Adds the exponent that some text starts with, if there is one, and returns where that ends. */
static const char *read_exponent(const char *text, int *exponent) {
    if (hfc_lower(*text) != 'e') return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*at)) return text;
    int size = 0;
    for (; is_digit(*at); at++)
        if (size <= LARGEST_EXPONENT) size = 10 * size + (*at - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

/* strtod rounds correctly, but wants the locale's decimal mark. So it gets 0.625 as 0625e-3, which has none. */
const char *hfc_read_number(const char *text, double *value) {
    char plain[MOST_DIGITS + 16];
    int digits = 0, exponent = 0, has_point = 0;
    const char *at = text + (*text == '-' || *text == '+');
    for (; is_digit(*at) || (*at == '.' && !has_point); at++) {
        if (*at == '.') {
            has_point = 1;
            continue;
        }
        if (digits == MOST_DIGITS) return NULL;
        plain[digits++] = *at;
        exponent -= has_point;
    }
    if (digits == 0) return NULL;
    at = read_exponent(at, &exponent);
    snprintf(plain + digits, sizeof plain - (size_t)digits, "e%d", exponent);
    *value = (*text == '-' ? -1 : 1) * strtod(plain, NULL);
    return isfinite(*value) ? at : NULL;
}
