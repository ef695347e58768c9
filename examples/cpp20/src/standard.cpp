#if __cplusplus >= 202002L
#include <concepts>
#include <span>

template <std::integral Number> static Number sum(std::span<const Number> numbers) {
    Number total = 0;
    for (Number number : numbers) total += number;
    return total;
}

static const int NUMBERS[] = {20, 22};
extern "C" int answer() { return sum<int>(NUMBERS); }
#else
extern "C" int answer() { return 20 + 22; }
#endif

// 202002 is C++20.
extern "C" int standard() { return __cplusplus / 100 % 100; }
