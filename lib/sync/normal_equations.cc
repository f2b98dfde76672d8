#include "sync/normal_equations.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/normal_equations.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// One step of the Cholesky factorization, on column j from row j down. To fill a SIMD vector it
/// also overwrites some rows above j, which are never read.
void subtract_earlier_columns(normal_equations::column* columns, size_t j) {
    const hn::ScalableTag<double> dd;
    constexpr size_t width = hn::MaxLanes(dd);
    for (size_t i = j / width * width; i < normal_equations::inputs + 2; i += width) {
        auto re = hn::Load(dd, columns[j].re + i);
        auto im = hn::Load(dd, columns[j].im + i);
        for (size_t k = 0; k < j; ++k) {
            const auto factor_re = hn::Set(dd, columns[k].re[j]);
            const auto factor_im = hn::Set(dd, columns[k].im[j]);
            const auto earlier_re = hn::Load(dd, columns[k].re + i);
            const auto earlier_im = hn::Load(dd, columns[k].im + i);
            re = re - hn::MulAdd(earlier_re, factor_re, earlier_im * factor_im);
            im = im - hn::MulSub(earlier_im, factor_re, earlier_re * factor_im);
        }
        hn::Store(re, dd, columns[j].re + i);
        hn::Store(im, dd, columns[j].im + i);
    }
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(subtract_earlier_columns);

normal_equations::weights normal_equations::factor() {
    // Inputs half a symbol apart are nearly linearly dependent, and those of a dead branch are
    // exactly so. A small ridge keeps the factorization stable.
    constexpr double ridge = 2e-5;
    const double least_ridge = 1e-9 * std::abs(at(0, 0).real() + at(1, 1).real()) + 1e-30;
    weights parts;
    for (size_t j = 0; j < inputs; ++j) {
        column& current = d_columns[j];
        const double added = ridge * std::abs(current.re[j]) + least_ridge;
        HWY_DYNAMIC_DISPATCH(subtract_earlier_columns)(d_columns, j);

        // Rounding after a huge impulse can make the pivot negative or too small. Such an input is
        // dropped.
        const double pivot = current.re[j] + added;
        const double scale = pivot > added / 2 ? 1 / std::sqrt(pivot) : 0;
        for (size_t i = j; i < inputs + 2; ++i) {
            current.re[i] *= scale;
            current.im[i] *= scale;
        }
        current.re[j] = scale > 0 ? 1 / scale : 1;
        parts[j] = {at(inputs, j), at(inputs + 1, j)};
    }
    return parts;
}

normal_equations::weights normal_equations::solve(weights parts) const {
    size_t used = inputs;
    while (used > 0 && parts[used - 1] == jones_vector{})
        --used;
    for (size_t j = used; j-- > 0;) {
        for (size_t i = j + 1; i < used; ++i)
            parts[j] = subtract(parts[j], scaled(parts[i], at(i, j)));
        for (cdouble& part : parts[j])
            part /= at(j, j).real();
    }
    return parts;
}

} // namespace gr::pmod3d
#endif
