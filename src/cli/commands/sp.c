#include "cli/transformer.h"

const Command command_sp = TRANSFORMER_COMMAND(
    "sp", "Print the strongest postcondition of a triple's program", cli_forward_flags);
