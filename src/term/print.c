#include "term/print.h"

/* A product that is being printed. */
typedef struct Product {
    const TermPrinter *printer;
    size_t factors;
} Product;

static bool is_full(const TermPrinter *printer) {
    return printer->out->length > printer->limit;
}

static const char *symbol(const TermPrinter *printer, const char *unicode, const char *ascii) {
    return printer->notation == NOTATION_UNICODE ? unicode : ascii;
}

static void begin_factor(Product *product) {
    if (product->factors++)
        text_add(product->printer->out, " ");
}

static void end_product(const Product *product) {
    if (!product->factors)
        text_add(product->printer->out, "1");
}

void print_test(const TermPrinter *printer, const Ast *assertion, const Binding *bound) {
    text_add(printer->out, assertion ? "[" : "1");
    if (!assertion)
        return;
    print_ast(&(Printer){printer->out, printer->notation, bound}, assertion);
    text_add(printer->out, "]");
}

static const SiteInfo *site_of(const Product *product, const TermNode *node) {
    return lower_site(product->printer->lowering, node->site);
}

static const TermNode *node_of(const Product *product, Term term) {
    return term_node(product->printer->lowering->terms, term);
}

/* Several guarded commands show their guards one by one, so "some guard is true" needs no test. */
static void add_guard(Product *product, const TermNode *node, bool holds) {
    const SiteInfo *site = site_of(product, node);
    const Branch *branches = site->branch ? site->branch : site->stmt->branches.items;
    size_t count = site->branch ? 1 : holds ? 0 : site->stmt->branches.count;
    for (size_t i = 0; i < count; i++) {
        begin_factor(product);
        print_test(product->printer, branches[i].guard, site->bound);
        text_add(product->printer->out, holds ? "" : symbol(product->printer, "′", "'"));
    }
}

static void add_atom(Product *product, const TermNode *node) {
    const TermPrinter *printer = product->printer;
    const SiteInfo *site = site_of(product, node);
    if (node->site == SITE_NONE || site->role == ROLE_FAULT)
        return;
    begin_factor(product);
    if (node->op == TERM_TEST || node->op == TERM_CHECK) {
        print_test(printer, site->branch ? site->branch->guard : site->stmt->condition,
                   site->bound);
        return;
    }
    text_add(printer->out, "(");
    print_stmt(&(Printer){printer->out, printer->notation, site->bound}, site->stmt, false);
    text_add(printer->out, ")");
}

static void add_factors(Product *product, Term term, bool arrivals);

static bool has_check(const Product *product, Term term) {
    return node_of(product, term)->has & TERM_HAS_CHECK;
}

/* Whether a part of a sum has runs of the kind that is being shown. */
static bool contributes(const Product *product, Term part, bool arrivals) {
    return arrivals ? has_check(product, part) : part != TERM_ZERO;
}

static void add_summand(Product *product, const TermNode *node, size_t part, bool arrivals) {
    if (node->op == TERM_GUARDED_SUM || node->op == TERM_GUARDED_STAR)
        add_guard(product, node, part == 0);
    add_factors(product, node->parts[part], arrivals);
}

/* With `bare` the caller supplies the brackets. */
static void add_sum(Product *product, const TermNode *node, bool arrivals, bool bare) {
    Text *out = product->printer->out;
    size_t summands = 0, shown = 0;
    for (size_t i = 0; i < node->count; i++)
        summands += contributes(product, node->parts[i], arrivals);
    if (summands > 1 && !bare) {
        begin_factor(product);
        text_add(out, "(");
    }
    for (size_t i = 0; i < node->count && !is_full(product->printer); i++) {
        if (!contributes(product, node->parts[i], arrivals))
            continue;
        if (summands == 1) {
            add_summand(product, node, i, arrivals);
            return;
        }
        text_add(out, shown++ ? " + " : "");
        Product summand = {product->printer, 0};
        add_summand(&summand, node, i, arrivals);
        end_product(&summand);
    }
    product->factors++;
    text_add(out, bare ? "" : ")");
}

/* The sum that is all there is to show of a star's round, or NULL. */
static const TermNode *sole_sum(const Product *product, const TermNode *star) {
    const TermNode *body = node_of(product, star->parts[0]);
    bool shows_guard = star->op == TERM_GUARDED_STAR && site_of(product, star)->branch;
    return body->op == TERM_SUM && !shows_guard ? body : NULL;
}

static void add_star(Product *product, const TermNode *node, bool arrivals) {
    Text *out = product->printer->out;
    begin_factor(product);
    if (site_of(product, node)->role == ROLE_ABORT) {
        text_add(out, "1* 0");
        return;
    }
    text_add(out, "(");
    Product round = {product->printer, 0};
    if (sole_sum(product, node))
        add_sum(&round, sole_sum(product, node), false, true);
    else
        add_summand(&round, node, 0, false);
    end_product(&round);
    text_add(out, ")*");
    if (arrivals)
        add_summand(product, node, 0, true);
    else if (node->op == TERM_GUARDED_STAR)
        add_guard(product, node, false);
}

/* The runs up to a check of s t are those of s, and s followed by those of t. */
static void add_product_arrivals(Product *product, const TermNode *node) {
    size_t last = node->count - 1, open = 0;
    while (!has_check(product, node->parts[last]))
        last--;
    for (size_t i = 0; i < last && !is_full(product->printer); i++) {
        if (has_check(product, node->parts[i])) {
            begin_factor(product);
            text_add(product->printer->out, "(");
            print_arrivals(product->printer, node->parts[i]);
            text_add(product->printer->out, " + ");
            product->factors = 0;
            open++;
        }
        add_factors(product, node->parts[i], false);
    }
    add_factors(product, node->parts[last], true);
    text_repeat(product->printer->out, ")", open);
}

static void add_factors(Product *product, Term term, bool arrivals) {
    const TermNode *node = node_of(product, term);
    budget_spend(product->printer->lowering->terms->budget, 1);
    if (is_full(product->printer))
        return;
    if (term == TERM_ZERO) {
        begin_factor(product);
        text_add(product->printer->out, "0");
    } else if (node->op == TERM_CHECK && node->site &&
               !role_is_fault(site_of(product, node)->role)) {
        return; /* a cut point, where a stretch ends */
    } else if (!node->parts) {
        add_atom(product, node);
    } else if (node->op == TERM_PRODUCT && arrivals) {
        add_product_arrivals(product, node);
    } else if (node->op == TERM_PRODUCT) {
        for (size_t i = 0; i < node->count; i++)
            add_factors(product, node->parts[i], false);
    } else if (node->site == SITE_NONE) {
        add_factors(product, node->parts[0], arrivals); /* the cases of one `havoc a[i]` */
    } else if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR) {
        add_star(product, node, arrivals);
    } else {
        add_sum(product, node, arrivals, false);
    }
}

static void print_product(const TermPrinter *printer, Term term, bool arrivals) {
    Product product = {printer, 0};
    bool was_full = is_full(printer);
    add_factors(&product, term, arrivals);
    if (!is_full(printer))
        end_product(&product);
    else if (!was_full)
        text_add(printer->out, symbol(printer, " …", " ..."));
}

void print_term(const TermPrinter *printer, Term term) {
    print_product(printer, term, false);
}

void print_arrivals(const TermPrinter *printer, Term term) {
    bool arrives = term_node(printer->lowering->terms, term)->has & TERM_HAS_CHECK;
    print_product(printer, arrives ? term : TERM_ZERO, arrives);
}
