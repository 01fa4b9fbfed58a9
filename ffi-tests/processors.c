/* Every kind of field, for running on emulated processors. It prints the level of instructions in use. */
#include "arithmetic.h"

int main(void) {
    pge_options *options = options_with(2, 48);
    const char *level;
    check_every_field(70, options);
    pge_options_free(options);
    OK(pge_isa_in_use(&level));
    puts(level);
    return 0;
}
