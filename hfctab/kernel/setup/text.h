/* Reading and writing the text of names, options and reasons. Nothing here depends on the program's locale, in which
 * the C library may take a comma for the decimal point. Text is UTF-8. */
#ifndef HFC_SETUP_TEXT_H
#define HFC_SETUP_TEXT_H

#include "../eos/model.h"

#include <stddef.h>

#define HFC_COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

#if defined(__GNUC__) || defined(__clang__)
#define HFC_LIKE_PRINTF __attribute__((format(printf, 2, 3)))
#else
#define HFC_LIKE_PRINTF
#endif

/* Room for a name, a reason, or the sources of six fluids and all of their pairs. What does not fit is cut off. */
typedef struct {
    char text[8192];
} hfc_text;

/* text.c writes. */

/* Replaces a reason, and returns 0, so that a function which fails can end with `return hfc_refuse(why, ...)`. */
HFC_LIKE_PRINTF int hfc_refuse(hfc_text *why, const char *format, ...);
HFC_LIKE_PRINTF void hfc_append(hfc_text *to, const char *format, ...);

/* Copies as many whole characters as fit, with the closing zero. A size of 0 copies nothing. */
void hfc_copy_text(char *to, size_t size, const char *from);

/* Each of these gives text for a %s, which lasts to the end of the caller's block. The first is a number with so many
 * significant digits. The second is the start of what a user has typed, without line ends. */
#define HFC_NUMBER(value, digits) hfc_number_text(value, digits, (char[HFC_SNIPPET_SIZE]){0})
#define HFC_TYPED(text) hfc_typed_text(text, (char[HFC_SNIPPET_SIZE]){0})

#define HFC_SNIPPET_SIZE 96
const char *hfc_number_text(double value, int digits, char *room);
const char *hfc_typed_text(const char *text, char *room);

/* reading.c reads. */

char hfc_lower(char letter);

/* Whether two words are equal but for the case of their ASCII letters. */
int hfc_is_same_word(const char *first, const char *second);

/* The bytes of the blank that some text starts with, or 0. A no-break space is a blank too. */
size_t hfc_blank_size(const char *text);

/* One item of a list, without the blanks around it. */
typedef struct {
    char text[256];
} hfc_item;

/* Takes the next item of a list, up to one of the separators, and moves `*rest` past it. After the last item, `*rest`
 * is NULL. It returns 0, with a reason, if the item is too long. */
int hfc_take_item(const char **rest, const char *separators, hfc_item *item, hfc_text *why);

/* Reads the finite decimal number that some text starts with. Returns where it ends, or NULL if there is none. */
const char *hfc_read_number(const char *text, double *value);

/* suggestions.c finds the known words that are nearest to a misspelt one. */

#define HFC_MOST_SUGGESTIONS 3

typedef struct {
    const char *typed;
    int count;
    char word[HFC_MOST_SUGGESTIONS][HFC_NAME_SIZE]; /* The nearest comes first. */
    double likeness[HFC_MOST_SUGGESTIONS];
} hfc_suggestions;

/* Keeps a known word if it is like enough to what was typed, and is among the nearest so far. */
void hfc_consider(hfc_suggestions *found, const char *known);

/* Appends "; did you mean a or b?" if there are any, and returns whether there are. */
int hfc_append_suggestions(hfc_text *to, const hfc_suggestions *found);

#endif
