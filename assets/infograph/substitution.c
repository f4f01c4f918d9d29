// Solves L X = B for a lower triangular L, in place. Each of the m columns of
// B is a system of its own.
void substitution(int n, int m, double l[n][n], double b[n][m])
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            for (int k = 0; k < i; k++)
                b[i][j] -= l[i][k] * b[k][j];
            b[i][j] /= l[i][i];
        }
}
