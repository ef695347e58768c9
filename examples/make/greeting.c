#include "greeting.h"

#define TEXT(word) #word
#define EXPANDED(word) TEXT(word)

const char *greeting(void) { return "built with " EXPANDED(COMPILER); }
