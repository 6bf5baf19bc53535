/* A program's relation as Graphviz DOT or as JSON. */
#ifndef KAD_REPORT_PICTURE_H
#define KAD_REPORT_PICTURE_H

#include "hoare/picture.h"

#include <jansson.h>

typedef struct PictureView {
    Arena *arena;
    const Item *item;
    KadVerdict verdict;
    const Layout *shown;
    const Picture *picture;
    Notation notation;
} PictureView;

void report_picture_dot(Text *out, const PictureView *view);
void report_picture_json(const PictureView *view, json_t *document);

#endif
