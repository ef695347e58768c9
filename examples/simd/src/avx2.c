#include <immintrin.h>
#include <stdint.h>

/* `count` is a multiple of 8. */
int32_t squares_vector(int32_t count) {
    __m256i n = _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8), sums = _mm256_setzero_si256();
    for (int32_t done = 0; done < count; done += 8) {
        sums = _mm256_add_epi32(sums, _mm256_mullo_epi32(n, n));
        n = _mm256_add_epi32(n, _mm256_set1_epi32(8));
    }
    int32_t lanes[8], total = 0;
    _mm256_storeu_si256((__m256i *)lanes, sums);
    for (int lane = 0; lane < 8; lane++) total += lanes[lane];
    return total;
}
