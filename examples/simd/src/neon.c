#include <arm_neon.h>
#include <stdint.h>

/* `count` is a multiple of 4. */
int32_t squares_vector(int32_t count) {
    static const int32_t FIRST[] = {1, 2, 3, 4};
    int32x4_t n = vld1q_s32(FIRST), sums = vdupq_n_s32(0);
    for (int32_t done = 0; done < count; done += 4) {
        sums = vmlaq_s32(sums, n, n);
        n = vaddq_s32(n, vdupq_n_s32(4));
    }
    return vaddvq_s32(sums);
}
