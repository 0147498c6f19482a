#include "models/families/basis.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/blas.h"
#include "models/numeric/clusters.h"

static const double RANK_TOLERANCE = 1e-8;

enum {
    BLOCK = 256 /* rows that go to BLAS at once */
};

struct expansion {
    struct gaussians gaussians;
    double bias;
};

static void choose_centres(struct basis *basis)
{
    const struct layout *layout = basis->layout;
    size_t count = layout->count;
    for (size_t k = 0; k < count; k++) {
        double centre[MAX_COLUMNS], *heights = basis->factor + k * count;
        for (size_t j = 0; j < layout->columns; j++)
            centre[j] = layout->centres[j * count + k];
        clusters_distances(centre, layout->centres, count, layout->columns, heights);
        gaussians_heights(heights, count, 0, basis->spread, heights);
    }
    basis->rank = blas_factor_pivoted(basis->factor, count, RANK_TOLERANCE, basis->kept);
}

struct basis basis_make(const struct layout *layout, double spread)
{
    size_t count = layout->count;
    struct basis basis = {layout, spread, .kept = memory_array(count, sizeof(int)),
                          .factor = memory_array(count * count, sizeof(double))};
    choose_centres(&basis);
    size_t width = basis.rank + 1;
    basis.features = memory_array(layout->rows * width, sizeof(double));
    basis.coefficients = memory_array(width, sizeof(double));
    basis.fitted = memory_array(layout->rows, sizeof(double));
    for (size_t row = 0; row < layout->rows; row++) {
        double distances[MAX_GAUSSIANS], *features = basis.features + row * width;
        layout_distances(layout, row, distances);
        for (size_t k = 0; k < basis.rank; k++)
            features[k] = distances[basis.kept[k]];
        gaussians_heights(features, basis.rank, 0, spread, features);
        features[basis.rank] = 1;
    }
    blas()->dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, (int)basis.rank,
                  (int)layout->rows, 1, basis.factor, (int)count, basis.features, (int)width);
    return basis;
}

bool basis_solve(struct basis *basis, const double *target, const double *weights, double ridge)
{
    size_t rows = basis->layout->rows, width = basis->rank + 1;
    int size = (int)width;
    double *normal = memory_array(width * (width + BLOCK), sizeof *normal);
    double *block = normal + width * width;
    for (size_t first = 0; first < rows; first += BLOCK) {
        size_t part = rows - first < BLOCK ? rows - first : BLOCK;
        for (size_t i = 0; i < part; i++) {
            double root = sqrt(weights[first + i]);
            for (size_t k = 0; k < width; k++)
                block[i * width + k] = root * basis->features[(first + i) * width + k];
            basis->fitted[first + i] = weights[first + i] * target[first + i];
        }
        blas()->dsyrk(CblasColMajor, CblasLower, CblasNoTrans, size, (int)part, 1, block, size, 1,
                      normal, size);
    }
    blas()->dgemv(CblasColMajor, CblasNoTrans, size, (int)rows, 1, basis->features, size,
                  basis->fitted, 1, 0, basis->coefficients, 1);
    for (size_t k = 0; k < basis->rank; k++)
        normal[k * width + k] += ridge;
    bool solved = blas_solve(normal, width, width, basis->coefficients);
    blas()->dgemv(CblasColMajor, CblasTrans, size, (int)rows, 1, basis->features, size,
                  basis->coefficients, 1, 0, basis->fitted, 1);
    free(normal);
    return solved;
}

void basis_store(const struct basis *basis, double offset, double scale, struct parameters *learned)
{
    layout_store(basis->layout, basis->kept, basis->rank, basis->spread, learned);
    *parameters_add(learned, "bias", 1) = offset + scale * basis->coefficients[basis->rank];
    double *weights = parameters_add(learned, "weights", basis->rank);
    blas()->daxpy((int)basis->rank, scale, basis->coefficients, 1, weights, 1);
    blas()->dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, (int)basis->rank,
                  basis->factor, (int)basis->layout->count, weights, 1);
}

void basis_free(struct basis *basis)
{
    free(basis->kept);
    free(basis->factor);
    free(basis->features);
    free(basis->coefficients);
    free(basis->fitted);
}

void *basis_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    struct expansion expansion;
    const double *bias = parameters_values(parameters, "bias", 1, error);
    if (!bias || !gaussians_load(&expansion.gaussians, parameters, columns, error))
        return NULL;
    expansion.bias = *bias;
    return memory_copy(&expansion, sizeof expansion);
}

void basis_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct expansion *expansion = predictor;
    const struct gaussians *gaussians = &expansion->gaussians;
    _Alignas(64) double heights[MAX_GAUSSIANS];
    for (size_t row = 0; row < inputs->rows; row++) {
        gaussians_distances(gaussians, inputs, row, heights);
        gaussians_heights(heights, gaussians->count, 0, gaussians->spread, heights);
        out[row] = expansion->bias +
                   blas()->ddot((int)gaussians->count, heights, 1, gaussians->weights, 1);
    }
}
