// Containers and views for samples or symbols on both polarizations. A branch is the stream of one
// polarization.
#pragma once

#include "kernels/algebra.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::pmod3d {

/// H is branch 0, and V is branch 1.
inline constexpr int branches = 2;

using stream_pair = std::array<const cfloat*, 2>;

struct dual_samples {
    std::vector<cfloat> h, v;

    size_t size() const { return h.size(); }
    void resize(size_t size) {
        h.resize(size);
        v.resize(size);
    }
    void clear() { resize(0); }

    std::vector<cfloat>& branch(int index) { return index == 0 ? h : v; }
    const std::vector<cfloat>& branch(int index) const { return index == 0 ? h : v; }

    jones_vector at(size_t i) const { return {h[i], v[i]}; }
    void set(size_t i, const jones_vector& x) {
        h[i] = cfloat(x[0]);
        v[i] = cfloat(x[1]);
    }
};

/// A non-owning pair of pointers to H and V samples.
struct dual_view {
    dual_view(const cfloat* first, const cfloat* second) : h(first), v(second) {}
    dual_view(const dual_samples& run) : h(run.h.data()), v(run.v.data()) {} // NOLINT

    dual_view operator+(size_t offset) const { return {h + offset, v + offset}; }
    const cfloat* branch(int index) const { return index == 0 ? h : v; }
    jones_vector at(size_t i) const { return {h[i], v[i]}; }

    const cfloat *h, *v;
};

/// The samples of a stream from index `begin` to before `end`.
struct sample_window {
    dual_view samples; ///< points to the sample with the index `begin`
    int64_t begin, end;

    dual_view from(int64_t index) const { return samples + size_t(index - begin); }
    sample_window until(int64_t limit) const {
        return {samples, begin, std::clamp(limit, begin, end)};
    }
    sample_window since(int64_t limit) const {
        const int64_t first = std::clamp(limit, begin, end);
        return {from(first), first, end};
    }
    sample_window last(size_t count) const { return since(end - int64_t(count)); }
    size_t size() const { return size_t(end - begin); }
};

} // namespace gr::pmod3d
