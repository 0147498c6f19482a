#include "models/numeric/blas.h"

#include <dlfcn.h>
#include <lapack.h>
#include <math.h>
#include <pthread.h>

#include "base/log.h"
#include "base/memory.h"

#define LIBRARY "libopenblas.so.0"

enum {
    WORK_PER_COLUMN = 68 /* enough for LAPACK's blocked code, whose blocks are of 64 at most */
};

static struct blas functions;

/* Fortran takes each argument by its address, and then the length of each text. */
static struct {
    __typeof__(dgelsy_) *dgelsy;
    __typeof__(dgeqrf_) *dgeqrf;
    __typeof__(dpbsv_) *dpbsv;
    __typeof__(dposv_) *dposv;
    __typeof__(dpotrf_) *dpotrf;
    __typeof__(dpstrf_) *dpstrf;
} lapack;

static struct error failure;

static void *find(void *library, const char *name)
{
    void *function = library ? dlsym(library, name) : NULL;
    if (!function && !*failure.message)
        error_set(&failure, ERROR_FAILED, "cannot load OpenBLAS, so install it: %s", dlerror());
    return function;
}

static void load(void)
{
    void *library = dlopen(LIBRARY, RTLD_LAZY);
#define LOAD(name) functions.name = find(library, "cblas_" #name);
    BLAS_FUNCTIONS(LOAD)
    lapack.dgelsy = find(library, "dgelsy_");
    lapack.dgeqrf = find(library, "dgeqrf_");
    lapack.dpbsv = find(library, "dpbsv_");
    lapack.dposv = find(library, "dposv_");
    lapack.dpotrf = find(library, "dpotrf_");
    lapack.dpstrf = find(library, "dpstrf_");
}

bool blas_check(struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    if (*failure.message)
        *error = failure;
    return !*failure.message;
}

const struct blas *blas(void)
{
    struct error error;
    if (!blas_check(&error)) {
        log_error("%s", error.message);
        _Exit(1);
    }
    return &functions;
}

void blas_hold_to_one_thread(void)
{
    (void)setenv("OPENBLAS_NUM_THREADS", "1", true);
}

static bool are_finite(const double *values, size_t count)
{
    bool all = true;
    for (size_t i = 0; i < count; i++)
        all &= isfinite(values[i]) != 0;
    return all;
}

bool blas_factor(double *matrix, size_t size)
{
    int n = (int)size, fault;
    blas();
    lapack.dpotrf("L", &n, matrix, &n, &fault, 1);
    return !fault;
}

bool blas_solve(double *matrix, size_t size, size_t stride, double *vector)
{
    int n = (int)size, step = (int)stride, fault;
    blas();
    lapack.dposv("L", &n, &(int){1}, matrix, &step, vector, &step, &fault, 1);
    return !fault && are_finite(vector, size);
}

bool blas_solve_band(double *band, size_t size, size_t below, double *vector)
{
    int n = (int)size, width = (int)below, fault;
    blas();
    lapack.dpbsv("L", &n, &width, &(int){1}, band, &(int){width + 1}, vector, &n, &fault, 1);
    return !fault && are_finite(vector, size);
}

size_t blas_factor_pivoted(double *matrix, size_t size, double tolerance, int *order)
{
    int n = (int)size, rank = 0, fault;
    double *work = memory_array(2 * size, sizeof *work);
    blas();
    lapack.dpstrf("L", &n, matrix, &n, order, &rank, &tolerance, work, &fault, 1);
    free(work);
    for (size_t k = 0; k < size; k++)
        order[k]--; /* LAPACK counts from one */
    return (size_t)rank;
}

void blas_triangulate(double *matrix, size_t rows, size_t columns)
{
    int m = (int)rows, n = (int)columns, room = n * WORK_PER_COLUMN, fault;
    double *work = memory_array((size_t)room + columns, sizeof *work);
    blas();
    lapack.dgeqrf(&m, &n, matrix, &m, work + room, work, &room, &fault);
    free(work);
}

bool blas_least_squares(double *matrix, size_t rows, size_t columns, double tolerance,
                        double *vector)
{
    if (rows < columns || !are_finite(matrix, rows * columns) || !are_finite(vector, rows))
        return false;
    int m = (int)rows, n = (int)columns, room = (n + 1) * WORK_PER_COLUMN, rank, fault;
    double *work = memory_array((size_t)room, sizeof *work);
    int *pivots = memory_array(columns, sizeof *pivots);
    blas();
    lapack.dgelsy(&m, &n, &(int){1}, matrix, &m, vector, &m, pivots, &tolerance, &rank, work, &room,
                  &fault);
    free(pivots);
    free(work);
    return !fault;
}
