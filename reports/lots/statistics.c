#include "reports/lots/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define RANGE_TO_SIGMA 1.128 /* d2, for ranges of two */
#define QUARTILES_TO_SIGMA 1.35

/* GSL's own handler aborts; without it a function returns NAN. */
__attribute__((constructor)) static void quieten_gsl(void)
{
    gsl_set_error_handler_off();
}

LrSample lr_sample_of(const double *values, size_t n)
{
    LrSample sample = {n, NAN, NAN, NAN, NAN, NAN};
    if (n == 0)
        return sample;
    gsl_stats_minmax(&sample.least, &sample.most, values, 1, n);
    sample.mean = gsl_stats_mean(values, 1, n);
    if (n == 1)
        return sample;
    double ranges = 0;
    for (size_t i = 1; i < n; i++)
        ranges += fabs(values[i] - values[i - 1]);
    sample.sd = sample.least == sample.most ? 0 : gsl_stats_sd_m(values, 1, n, sample.mean);
    sample.short_sd = ranges / (double)(n - 1) / RANGE_TO_SIGMA;
    return sample;
}

double lr_capability(double mean, double sigma, double min, double max)
{
    double capability = fmin(mean - min, max - mean) / (3 * sigma);
    return isfinite(capability) ? capability : NAN;
}

LrRange lr_capability_range(double capability, size_t n)
{
    double half = gsl_cdf_ugaussian_Pinv(0.975) *
                  sqrt(1 / (9 * (double)n) + capability * capability / (2 * ((double)n - 1)));
    return isfinite(half) ? (LrRange){capability - half, capability + half} : (LrRange){NAN, NAN};
}

LrRange lr_outlier_fences(double *values, size_t n)
{
    gsl_sort(values, 1, n);
    double median = gsl_stats_median_from_sorted_data(values, 1, n);
    double sigma = (gsl_stats_quantile_from_sorted_data(values, 1, n, 0.75) -
                    gsl_stats_quantile_from_sorted_data(values, 1, n, 0.25)) /
                   QUARTILES_TO_SIGMA;
    return sigma > 0 ? (LrRange){median - 6 * sigma, median + 6 * sigma} : (LrRange){NAN, NAN};
}

/* By bisection, which converges for a lot of any size. */
static double beta_quantile(double p, double a, double b)
{
    double low = 0, high = 1;
    for (int i = 0; i < 50; i++) {
        double middle = (low + high) / 2;
        *(gsl_cdf_beta_P(middle, a, b) < p ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

LrRange lr_proportion_range(size_t hits, size_t n, double confidence)
{
    double tail = (1 - confidence) / 2, k = (double)hits, misses = (double)(n - hits);
    return (LrRange){hits ? beta_quantile(tail, k, misses + 1) : 0,
                     hits < n ? beta_quantile(1 - tail, k + 1, misses) : 1};
}

static LrRange wilson_range(double p, double n)
{
    double z = gsl_cdf_ugaussian_Pinv(0.95), centre = p + z * z / (2 * n),
           half = z * sqrt(p * (1 - p) / n + z * z / (4 * n * n));
    return (LrRange){(centre - half) / (1 + z * z / n), (centre + half) / (1 + z * z / n)};
}

LrRange lr_proportion_difference_range(size_t hits_a, size_t n_a, size_t hits_b, size_t n_b)
{
    double a = (double)hits_a / (double)n_a, b = (double)hits_b / (double)n_b;
    LrRange of_a = wilson_range(a, (double)n_a), of_b = wilson_range(b, (double)n_b);
    return (LrRange){b - a - hypot(b - of_b.low, of_a.high - a),
                     b - a + hypot(of_b.high - b, a - of_a.low)};
}

LrTost lr_tost(const LrSample *a, const LrSample *b, double margin, double widening)
{
    double variance_a = a->sd * a->sd / (double)a->n, variance_b = b->sd * b->sd / (double)b->n;
    double error = sqrt(variance_a + variance_b), half = widening;
    LrTost tost = {b->mean - a->mean, NAN, NAN, {NAN, NAN}, NAN, NAN};
    if (error > 0) {
        double share = variance_a / (variance_a + variance_b);
        tost.df = 1 / (share * share / (double)(a->n - 1) +
                       (1 - share) * (1 - share) / (double)(b->n - 1));
        tost.t = tost.difference / error;
        tost.welch_p = 2 * gsl_cdf_tdist_Q(fabs(tost.t), tost.df);
        tost.tost_p = gsl_cdf_tdist_Q((margin - widening - fabs(tost.difference)) / error, tost.df);
        half += gsl_cdf_tdist_Pinv(0.95, tost.df) * error;
    }
    tost.range = (LrRange){tost.difference - half, tost.difference + half};
    return tost;
}
