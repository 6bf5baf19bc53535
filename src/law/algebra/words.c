/* Languages and sets of paths. An element's bytes are the states of its automaton. */
#include "law/algebra/automaton.h"
#include "law/algebra/models.h"

#include <string.h>

enum { MOST_WORDS_SHOWN = 12, UNREACHABLE = UINT32_MAX };

typedef struct Words {
    const char *letters;
    bool fused;
    /* Values that are tried first, and the words whose sets of up to three follow them. */
    const char *const *favourites, *const *words;
} Words;

static const Words LANGUAGES = {
    "xyz", false,
    (const char *const[]){"{}", "{e}", "{x}", "{y}", "{z}", "{e,x}", "{x,y}", "{x}*", "{xx}",
                          "{xy}", "{y}*", "{x,y}*", "{xx}*", "{x}{x}*", "{x,y,z}*", NULL},
    (const char *const[]){"e", "x", "y", "xx", "xy", "yx", "yy", "xxx", "xyx", NULL}};

static const Words PATHS = {
    "123", true,
    (const char *const[]){"{}", "{12}", "{1}", "{21}", "{11}", "{e}", "{2}", "{23}", "{12,21}",
                          "{121}", "{12,23}", "{e,1,2,3}", "{12,23,13}", "{11}*", "{12,21}*", NULL},
    (const char *const[]){"e", "1", "2", "11", "12", "21", "22", "23", "13", "31", "123", NULL}};

static Automaton automaton_of(const Algebra *algebra, Element element) {
    size_t length = algebra->elements.keys.items[element].length;
    return (Automaton){algebra_bytes(algebra, element), length / sizeof(AutomatonState)};
}

/* Frees the arena that the automaton was made in. */
static Element element_of(Algebra *algebra, Arena *scratch, Automaton automaton) {
    Element element =
        algebra_intern(algebra, automaton.states, automaton.count * sizeof(AutomatonState));
    arena_free(scratch);
    return element;
}

static Element compute(Algebra *algebra, Operator op, Element x, Element y) {
    if (op != OPERATOR_SUM && op != OPERATOR_PRODUCT && op != OPERATOR_STAR)
        return NO_ELEMENT;
    bool fused = ((const Words *)algebra->data)->fused;
    Arena *scratch = arena_child(algebra->arena);
    Automaton left = automaton_of(algebra, x), right = automaton_of(algebra, y);
    if (op == OPERATOR_SUM)
        return element_of(algebra, scratch, automaton_union(scratch, left, right));
    if (op == OPERATOR_PRODUCT)
        return element_of(algebra, scratch, automaton_product(scratch, left, right, fused));
    Element plus = element_of(algebra, scratch, automaton_plus(scratch, left, fused));
    return algebra_sum(algebra, algebra->one, plus);
}

/* For each length so far, the states that accept a word of that length. */
typedef VEC(const bool *) Layers;

typedef struct Listing {
    Text *out;
    const char *letters;
    Automaton automaton;
    Layers layers;
    Text word;
    size_t shown;
} Listing;

static bool add_layer(Arena *arena, Listing *listing) {
    budget_spend(arena_budget(arena), listing->automaton.count);
    bool *layer = NEW_ARRAY(arena, bool, listing->automaton.count), any = false;
    for (size_t state = 0; state < listing->automaton.count; state++) {
        const AutomatonState *here = &listing->automaton.states[state];
        layer[state] = !listing->layers.count && here->accepts;
        for (size_t letter = 0; listing->layers.count && letter < LETTER_COUNT; letter++)
            layer[state] |= vec_last(&listing->layers)[here->next[letter]];
        any |= layer[state];
    }
    vec_push(arena, &listing->layers, layer);
    return any;
}

static void list_words(Listing *listing, size_t state, size_t left) {
    budget_spend(arena_budget(listing->out->arena), 1);
    if (!listing->layers.items[left][state] || listing->shown > MOST_WORDS_SHOWN)
        return;
    size_t length = listing->word.length;
    if (!left) {
        text_add(listing->out, listing->shown ? "," : "");
        bool fits = ++listing->shown <= MOST_WORDS_SHOWN;
        text_add(listing->out, !fits ? "..." : length ? listing->word.bytes : "e");
    }
    for (size_t letter = 0; left && letter < LETTER_COUNT; letter++) {
        text_append(&listing->word, &listing->letters[letter], 1);
        list_words(listing, listing->automaton.states[state].next[letter], left - 1);
        text_truncate(&listing->word, length);
    }
}

/* The shortest words come first; a favourite that is infinite keeps its own spelling. */
static void print(Text *out, Algebra *algebra, Element element) {
    const Words *words = algebra->data;
    for (size_t i = 0; words->favourites[i]; i++) {
        if (algebra->samples.items[i] == element && strchr(words->favourites[i], '*')) {
            text_add(out, words->favourites[i]);
            return;
        }
    }
    Arena *scratch = arena_child(algebra->arena);
    Listing listing = {out, words->letters, automaton_of(algebra, element), .word.arena = scratch};
    text_add(out, "{");
    while (listing.shown <= MOST_WORDS_SHOWN && add_layer(scratch, &listing))
        list_words(&listing, 0, listing.layers.count - 1);
    text_add(out, "}");
    arena_free(scratch);
}

static Element read_word(Algebra *algebra, const char **text) {
    const char *letters = ((const Words *)algebra->data)->letters;
    bool empty = algebra_skip(text, "e") || algebra_skip(text, "ε");
    size_t length = empty ? 0 : strspn(*text, letters);
    if (!empty && !length)
        return NO_ELEMENT;
    Arena *scratch = arena_child(algebra->arena);
    uint8_t *word = NEW_ARRAY(scratch, uint8_t, length);
    for (size_t i = 0; i < length; i++)
        word[i] = strchr(letters, *(*text)++) - letters;
    return element_of(algebra, scratch, automaton_word(scratch, word, length));
}

/* What follows an opening brace. */
static Element read_set(Algebra *algebra, const char **text) {
    Element set = algebra->zero;
    for (bool first = true; !algebra_skip(text, "}"); first = false) {
        Element word = first || algebra_skip(text, ",") ? read_word(algebra, text) : NO_ELEMENT;
        if (word == NO_ELEMENT)
            return NO_ELEMENT;
        set = algebra_sum(algebra, set, word);
    }
    return algebra_skip(text, "*") ? algebra_unary(algebra, OPERATOR_STAR, set) : set;
}

/* A product of finite sets and their stars. */
static Element read_product(Algebra *algebra, const char **text) {
    Element product = NO_ELEMENT;
    while (algebra_skip(text, "{")) {
        Element set = read_set(algebra, text);
        if (set == NO_ELEMENT)
            return NO_ELEMENT;
        product = product == NO_ELEMENT ? set : algebra_product(algebra, product, set);
    }
    return product;
}

static void add_sample(Algebra *algebra, Element element) {
    for (size_t i = 0; i < algebra->samples.count; i++)
        if (algebra->samples.items[i] == element)
            return;
    vec_push(algebra->arena, &algebra->samples, element);
}

static Element word_at(Algebra *algebra, const char *const *word) {
    const char *text = *word;
    return read_word(algebra, &text);
}

/* Adds the unions of `set` with `more` of these words. */
static void add_sets(Algebra *algebra, Element set, const char *const *words, size_t more) {
    if (!more)
        add_sample(algebra, set);
    for (; more && *words; words++)
        add_sets(algebra, algebra_sum(algebra, set, word_at(algebra, words)), words + 1, more - 1);
}

Algebra *models_words(Arena *arena, LawModels models) {
    enum { LARGEST_SET = 3 };
    static const AlgebraKind kind = {compute, print, read_product};
    static const char *const units[] = {"e", "1", "2", "3"};
    const Words *words = models == MODELS_PATH ? &PATHS : &LANGUAGES;
    Algebra *algebra = NEW(arena, Algebra);
    *algebra = (Algebra){.arena = arena, .kind = &kind, .data = words, .has_star = true};
    algebra->integral = !words->fused;
    algebra->local = algebra->all_tests = true;
    algebra->example = words->fused ? "{1,12,231}" : "{e,x,xy}";
    algebra->zero = algebra_intern(algebra, &(AutomatonState){0}, sizeof(AutomatonState));
    vec_push(arena, &algebra->tests, algebra->zero);
    for (size_t i = 0; i < (words->fused ? COUNT_OF(units) : 1); i++)
        for (size_t j = 0, count = algebra->tests.count; j < count; j++)
            vec_push(arena, &algebra->tests,
                     algebra_sum(algebra, algebra->tests.items[j], word_at(algebra, &units[i])));
    algebra->one = vec_last(&algebra->tests);
    for (const char *const *text = words->favourites; *text; text++)
        vec_push(arena, &algebra->samples, algebra_read(algebra, *text));
    for (size_t size = 1; size <= LARGEST_SET; size++)
        add_sets(algebra, algebra->zero, words->words, size);
    return algebra;
}
