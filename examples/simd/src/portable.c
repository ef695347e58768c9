#include <stdint.h>

/* The sum of the squares of 1 to `count`. */
int32_t squares_portable(int32_t count) {
    int32_t total = 0;
    for (int32_t n = 1; n <= count; n++) total += n * n;
    return total;
}
