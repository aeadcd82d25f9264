#include <stdio.h>

/* The sum of a number's digits. */
int digit_sum(int n) {
    int sum = 0;
    for (; n > 0; n /= 10)
        sum += n % 10;
    return sum;
}

int main(void) {
    printf("%d\n", digit_sum(1980));
    return 0;
}
