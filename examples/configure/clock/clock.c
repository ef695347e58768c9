#include "config.h"

#include <time.h>
#ifdef HAVE_SYS_TIME_H
#include <sys/time.h>
#endif

/* Gives the seconds since 1970, and names the function that told them. */
double clock_now(const char **source) {
#if defined HAVE_CLOCK_GETTIME && HAVE_STRUCT_TIMESPEC_TV_NSEC
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *source = "clock_gettime";
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#elif defined HAVE_GETTIMEOFDAY
    struct timeval now;
    gettimeofday(&now, 0);
    *source = "gettimeofday";
    return (double)now.tv_sec + (double)now.tv_usec / 1e6;
#else
    *source = "time";
    return (double)time(0);
#endif
}

int clock_bits(void) { return 8 * SIZEOF_TIME_T; }
