#include <math.h>
#define AT(a, i) a[(i) + OFFSET]
#define JOIN(a, b) a ## b
#if !defined(OFFSET) && 1 < 2
#define OFFSET 1
#endif
typedef struct { double x[2]; int tag; } Point;
static const int order[3] = {2, 0, 1};
enum { LAST = 2 };

static double norm(Point p) { return sqrt(p.x[0] * p.x[0] + p.x[1]); }

void kernel(int n, double a[n][n], float *b, double **rows) {
    Point p = {{0}, 1};
    for (int i = 0; i < n; i++) {
        int j = 1;
        while (j < n) { a[i][j] -= i % 2 ? a[i][j - 1] : JOIN(ro, ws)[i][j]; j <<= 1; }
        switch (order[i % 3]) { case LAST: continue; default: AT(b, i) = norm(p); }
        do p.x[1] += *b++; while (0);
    }
}
