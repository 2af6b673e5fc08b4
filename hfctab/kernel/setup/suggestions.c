/* The likeness of two words is that of J. W. Ratcliff and D. E. Metzener, Dr. Dobb's Journal 13 (7), 46 (1988): twice
 * the number of matching letters, over the number of all letters. Letter case does not count. */
#include "text.h"

#include <string.h>

/* A word that is less like what was typed is not offered. */
#define LEAST_LIKENESS 0.6

typedef struct {
    const char *start, *end;
} letter_run;

/* The letters of the longest run that both have, and then those that match before it and after it. */
static int matching_letters(letter_run a, letter_run b) {
    const char *in_a = NULL, *in_b = NULL;
    int longest = 0;
    for (const char *i = a.start; i < a.end; i++) {
        for (const char *j = b.start; j < b.end; j++) {
            int length = 0;
            while (i + length < a.end && j + length < b.end && hfc_lower(i[length]) == hfc_lower(j[length])) length++;
            if (length <= longest) continue;
            longest = length;
            in_a = i;
            in_b = j;
        }
    }
    if (longest == 0) return 0;
    return longest + matching_letters((letter_run){a.start, in_a}, (letter_run){b.start, in_b}) +
           matching_letters((letter_run){in_a + longest, a.end}, (letter_run){in_b + longest, b.end});
}

void hfc_consider(hfc_suggestions *found, const char *known) {
    const size_t known_length = strlen(known), typed_length = strlen(found->typed);
    const double all_letters = (double)(known_length + typed_length);
    /* Text that is too long to be like the word is not compared at all. */
    if (2 * (double)known_length < LEAST_LIKENESS * all_letters) return;
    const letter_run of_known = {known, known + known_length}, of_typed = {found->typed, found->typed + typed_length};
    const double likeness = 2 * matching_letters(of_known, of_typed) / all_letters;
    if (!(likeness >= LEAST_LIKENESS)) return;

    int place = found->count;
    while (place > 0 && likeness > found->likeness[place - 1]) place--;
    if (place == HFC_MOST_SUGGESTIONS) return;
    if (found->count < HFC_MOST_SUGGESTIONS) found->count++;
    for (int k = found->count - 1; k > place; k--) {
        memcpy(found->word[k], found->word[k - 1], HFC_NAME_SIZE);
        found->likeness[k] = found->likeness[k - 1];
    }
    hfc_copy_text(found->word[place], HFC_NAME_SIZE, known);
    found->likeness[place] = likeness;
}

int hfc_append_suggestions(hfc_text *to, const hfc_suggestions *found) {
    for (int k = 0; k < found->count; k++) hfc_append(to, "%s%s", k ? " or " : "; did you mean ", found->word[k]);
    if (found->count) hfc_append(to, "?");
    return found->count > 0;
}
