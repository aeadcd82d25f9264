/* A missing semicolon and a missing bracket. */
int digit_sum(int n) {
    int sum = 0
    while (n > 0 {
        sum += n % 10;
        n /= 10;
    }
    return sum;
}
