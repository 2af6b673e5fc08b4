/* Finding a fluid by its name, as people type it, and what to say of a name that is no fluid of ours.
 *
 * A misspelt name is offered the nearest ones. A real refrigerant never is, because a look-alike is another substance.
 */
#include "setup.h"

#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyz"

/* An alias is offered only if a typed name is this much like it, so that "propanol" is not taken for propane. */
#define LEAST_LIKENESS_OF_ALIAS 0.9

/* The key of a longer name is cut off, and is then still too long to be that of any fluid. */
typedef struct {
    char text[2 * HFC_NAME_SIZE];
} name_key;

/* The bytes of what a key leaves out at the start of some text. U+2010 to U+2015 are hyphens and dashes. */
static size_t ignored_size(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] == 0xe2 && byte[1] == 0x80 && byte[2] >= 0x90 && byte[2] <= 0x95) return 3;
    return strchr("_()-", *text) ? 1 : hfc_blank_size(text);
}

void hfc_fluid_key(const char *name, char *key, size_t size) {
    static const char *const prefixes[] = {"hcfc", "hcfo", "hfc", "hfo", "cfc", "hc"};
    size_t length = 0;
    while (*name && length + 1 < size) {
        const size_t ignored = ignored_size(name);
        if (!ignored) key[length++] = hfc_lower(*name);
        name += ignored ? ignored : 1;
    }
    key[length] = '\0';
    for (int k = 0; k < HFC_COUNT_OF(prefixes); k++) {
        const size_t letters = strlen(prefixes[k]);
        if (strncmp(key, prefixes[k], letters) != 0 || strspn(key + letters, DIGITS) == 0) continue;
        key[0] = 'r';
        memmove(key + 1, key + letters, length - letters + 1);
        return;
    }
}

static name_key key_of(const char *name) {
    name_key key;
    hfc_fluid_key(name, key.text, sizeof key.text);
    return key;
}

static int has_key(const char *name, const name_key *key) {
    const name_key own = key_of(name);
    return name[0] && strcmp(own.text, key->text) == 0;
}

int hfc_named_count(const hfc_catalog *catalog) { return catalog->fluid_count + catalog->blend_count; }

const char *hfc_name_at(const hfc_catalog *catalog, int index) {
    return index < catalog->fluid_count ? catalog->fluids[index].name
                                        : catalog->blends[index - catalog->fluid_count].name;
}

/* A name counts as it is spelt before it counts by its key, and that before an alias does. */
enum { AS_SPELT, BY_KEY, BY_ALIAS };

static int is_called(const hfc_catalog *catalog, int index, const char *name, const name_key *key, int way) {
    if (way == AS_SPELT) return strcmp(hfc_name_at(catalog, index), name) == 0;
    if (way == BY_KEY) return has_key(hfc_name_at(catalog, index), key);
    if (index >= catalog->fluid_count) return 0;
    const hfc_fluid_record *fluid = &catalog->fluids[index];
    for (int k = 0; k < HFC_COUNT_OF(fluid->aliases); k++)
        if (has_key(fluid->aliases[k], key)) return 1;
    return 0;
}

/* The forms of a designation by ASHRAE Standard 34. A zeotrope is like R438A, and an azeotrope like R502 or R508B. */
static int is_blend_designation(const char *key) {
    if (key[0] != 'r' || strspn(key + 1, DIGITS) != 3) return 0;
    const char *ending = key + 4;
    const int has_letter = strspn(ending, LETTERS) == 1 && ending[1] == '\0';
    return key[1] == '4' ? has_letter : key[1] == '5' && (has_letter || *ending == '\0');
}

/* A single compound is like R12, RC318, R1336mzz(Z) or R13I1. */
static int is_compound_designation(const char *key) {
    if (key[0] != 'r') return 0;
    const char *number = key + 1 + (key[1] == 'c' || key[1] == 'e');
    const size_t digits = strspn(number, DIGITS);
    const int has_number = digits == 2 || (digits == 3 && strchr("12367", number[0])) ||
                           (digits == 4 && (strchr("135", number[0]) || strncmp(number, "4310", 4) == 0));
    const char *ending = number + digits;
    const size_t length = strlen(ending);
    const int has_halogen = length == 2 && strchr("bi", ending[0]) && strspn(ending + 1, DIGITS);
    return has_number && (has_halogen || (length <= 4 && strspn(ending, LETTERS) == length));
}

static int is_other_refrigerant(const char *key) {
    static const char *const chemicals[] = {
        "air",     "ammonia", "argon",   "helium",        "hydrogen", "nitrogen",   "water",    "nh3",
        "h2o",     "n2o",     "dme",     "dimethylether", "methane",  "ethane",     "ethylene", "propylene",
        "propene", "butane",  "nbutane", "pentane",       "npentane", "isopentane",
    };
    for (int k = 0; k < HFC_COUNT_OF(chemicals); k++)
        if (strcmp(key, chemicals[k]) == 0) return 1;
    return is_blend_designation(key) || is_compound_designation(key);
}

/* Whether a name such as R1234ze(E) is, but for its last brackets, that of the key. */
static int is_isomer_of(const char *name, const name_key *key) {
    char stem[HFC_NAME_SIZE];
    const size_t length = strcspn(name, "(");
    if (!name[length] || name[strlen(name) - 1] != ')') return 0;
    hfc_copy_text(stem, length + 1, name);
    return has_key(stem, key);
}

/* Whether the key is an azeotrope's number without its letter, as the trade writes R507 for R507A. */
static int lacks_letter_of(const char *name, const name_key *key) {
    const name_key own = key_of(name);
    return strlen(key->text) == 4 && own.text[1] == '5' && strlen(own.text) == 5 &&
           strncmp(own.text, key->text, 4) == 0;
}

/* Appends the names and aliases that are nearest to a misspelt one, and returns whether there are any. */
static int append_nearest(const hfc_catalog *catalog, const name_key *key, int known, hfc_text *to) {
    hfc_suggestions names = {.typed = key->text}, aliases = names;
    for (int index = 0; index < known; index++) hfc_consider(&names, hfc_name_at(catalog, index));
    for (int index = 0; index < catalog->fluid_count; index++)
        for (int k = 0; k < HFC_COUNT_OF(catalog->fluids[index].aliases); k++)
            hfc_consider(&aliases, catalog->fluids[index].aliases[k]);
    /* Chemical names are too much alike for any but the nearest to help. */
    if (aliases.count > 0) aliases.count = aliases.likeness[0] >= LEAST_LIKENESS_OF_ALIAS;
    return hfc_append_suggestions(to, &names) || hfc_append_suggestions(to, &aliases);
}

/* `known` is the number of names that would have done, and `what` is "fluid" or "component". */
static void say_why_unknown(const hfc_catalog *catalog, const char *name, int known, const char *what, hfc_text *why) {
    const name_key key = key_of(name);
    for (int index = known; index < hfc_named_count(catalog); index++) {
        if (!has_key(hfc_name_at(catalog, index), &key)) continue;
        hfc_refuse(why, "%s is a blend, but a %s must be a pure fluid", hfc_name_at(catalog, index), what);
        return;
    }

    int completions = 0;
    hfc_refuse(why, "'%s' does not say which %s it is; give", HFC_TYPED(name),
               is_blend_designation(key.text) ? "blend" : "isomer");
    for (int index = 0; index < known; index++) {
        const char *whole = hfc_name_at(catalog, index);
        if (is_isomer_of(whole, &key) || lacks_letter_of(whole, &key))
            hfc_append(why, "%s %s", completions++ ? " or" : "", whole);
    }

    if (completions) {
        hfc_append(why, ", if that is the one");
    } else if (is_other_refrigerant(key.text)) {
        hfc_refuse(why, "the refrigerant %s is not covered; `hfctab list` shows the fluids that are", HFC_TYPED(name));
    } else if (strpbrk(name, "/&")) {
        hfc_refuse(why, "unknown %s '%s'; a blend of your own needs a fraction for each component", what,
                   HFC_TYPED(name));
    } else {
        hfc_refuse(why, "unknown %s '%s'", what, HFC_TYPED(name));
        if (!append_nearest(catalog, &key, known, why)) hfc_append(why, "; `hfctab list` shows those that there are");
    }
}

int hfc_find_name(const hfc_catalog *catalog, const char *name, int must_be_pure, int *found, hfc_text *why) {
    const int known = must_be_pure ? catalog->fluid_count : hfc_named_count(catalog);
    const char *what = must_be_pure ? "component" : "fluid";
    const name_key key = key_of(name);
    for (int way = AS_SPELT; way <= BY_ALIAS; way++) {
        int matches = 0;
        for (int index = 0; index < known; index++) {
            if (!is_called(catalog, index, name, &key, way)) continue;
            if (matches == 1)
                hfc_refuse(why, "the %s '%s' could be %s", what, HFC_TYPED(name), hfc_name_at(catalog, *found));
            if (matches++) hfc_append(why, " or %s", hfc_name_at(catalog, index));
            *found = index;
        }
        if (matches > 1) hfc_append(why, "; give one of those names");
        if (matches) return matches == 1;
    }
    say_why_unknown(catalog, name, known, what, why);
    return 0;
}
