int printf(const char *format, ...);
int scanf(const char *format, ...);

void swap(int marks[], int i, int j)
{
    int kept = marks[i];
    marks[i] = marks[j];
    marks[j] = kept;
}

void sort(int marks[], int count)
{
    int i, j;
    for (i = 0; i < count; i++) {
        for (j = i + 1; j < count; j++) {
            if (marks[j] < marks[i]) {
                swap(marks, i, j);
            }
        }
    }
}

int total(int marks[], int count)
{
    int i, sum = 0;
    for (i = 0; i < count; i++) {
        sum = sum + marks[i];
    }
    return sum;
}

int find(int marks[], int count, int wanted)
{
    int low = 0, high = count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (marks[middle] < wanted) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

int main()
{
    int marks[100];
    int i, count, failed;
    scanf("%d", &count);
    if (count < 1 || count > 100) {
        printf("give 1 to 100 marks\n");
        return 1;
    }
    for (i = 0; i < count; i++) {
        scanf("%d", &marks[i]);
    }
    sort(marks, count);
    failed = find(marks, count, 10);
    printf("mean %d\n", total(marks, count) / count);
    printf("median %d\n", marks[count / 2]);
    printf("%d of %d failed\n", failed, count);
    return 0;
}
