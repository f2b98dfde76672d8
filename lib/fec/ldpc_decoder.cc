#include "fec/ldpc_decoder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_decoder.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

// Beliefs are 16-bit, 16 to a unit of LLR and negative for 1, so that XOR gives the parity. With
// these limits no sum overflows, and saturation cannot bias a message.
constexpr float belief_unit = 16;
constexpr int16_t belief_limit = 2000;
constexpr int max_iterations = 40;

constexpr hn::ScalableTag<int16_t> ds;
using vshort = hn::Vec<hn::ScalableTag<int16_t>>;
constexpr int short_lanes = int(hn::MaxLanes(ds));

/// A column's beliefs, stored twice over so that any rotation is one run in memory. They stay in
/// the order of the layer that wrote them last, which writes to the spare copy.
struct belief_column {
    int16_t *current, *spare;
    int rotation;

    const int16_t* rotated(int shift, int lifting) const {
        return current + (shift >= rotation ? shift - rotation : shift - rotation + lifting);
    }
};

void load_beliefs(const float* llrs, int lifting, int16_t* to) {
    const hn::Rebind<int16_t, float_tag> narrow;
    for (int i = 0; i < lifting; i += lanes) {
        const vfloat scaled = load(llrs + i, lifting - i) * splat(-belief_unit);
        const vfloat bounded = hn::Clamp(scaled, splat(-belief_limit), splat(belief_limit));
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(bounded)), narrow, to + i);
    }
    std::copy_n(to, lifting, to + lifting);
}

/// Min-sum overstates its certainty: by a constant when sure, and in proportion when not.
HWY_INLINE vshort correct_minimum(vshort least) {
    const vshort excess = hn::Min(hn::ShiftRight<2>(least) + hn::Set(ds, 2), hn::Set(ds, 9));
    return hn::Max(least - excess, hn::Zero(ds));
}

template <bool First>
HWY_INLINE void update_layer(const std::vector<ldpc_graph::edge>& layer, int lifting,
                             belief_column* columns, int16_t*& messages) {
    const int degree = int(layer.size());
    const int16_t* from[ldpc_graph::max_degree];
    int16_t* to[ldpc_graph::max_degree];
    for (int e = 0; e < degree; ++e) {
        belief_column& column = columns[layer[e].column];
        from[e] = column.rotated(layer[e].shift, lifting);
        to[e] = column.spare;
        column = {column.spare, column.current, layer[e].shift};
    }
    // Backwards, so that the second copy overwrites what the last vector spills past Z.
    for (int i = (lifting - 1) / short_lanes * short_lanes; i >= 0; i -= short_lanes) {
        vshort extrinsic[ldpc_graph::max_degree];
        vshort least = hn::Set(ds, belief_limit), second = least, parity = hn::Zero(ds);
        for (int e = 0; e < degree; ++e) {
            vshort belief = hn::LoadU(ds, from[e] + i);
            if (!First)
                belief = hn::SaturatedSub(belief, hn::Load(ds, messages + e * short_lanes));
            extrinsic[e] = belief;
            second = hn::Min(second, hn::Max(least, hn::Abs(belief)));
            least = hn::Min(least, hn::Abs(belief));
            parity = hn::Xor(parity, belief);
        }
        const vshort for_others = correct_minimum(least), for_least = correct_minimum(second);
        for (int e = 0; e < degree; ++e) {
            const vshort size =
                hn::IfThenElse(hn::Abs(extrinsic[e]) == least, for_least, for_others);
            const vshort message =
                hn::IfThenElse(hn::Xor(parity, extrinsic[e]) < hn::Zero(ds), hn::Neg(size), size);
            const vshort belief = hn::SaturatedAdd(extrinsic[e], message);
            hn::Store(message, ds, messages + e * short_lanes);
            hn::Store(belief, ds, to[e] + i);
            hn::StoreU(belief, ds, to[e] + i + lifting);
        }
        messages += degree * short_lanes;
    }
}

/// Counts in layer order, and stops after the first layer that brings the count to `enough`.
int count_failed_checks(const ldpc_graph& graph, const belief_column* columns, int enough) {
    int failed = 0;
    for (const auto& layer : graph.layers) {
        const int16_t* from[ldpc_graph::max_degree];
        for (size_t e = 0; e < layer.size(); ++e)
            from[e] = columns[layer[e].column].rotated(layer[e].shift, graph.lifting);
        for (int i = 0; i < graph.lifting; i += short_lanes) {
            vshort parity = hn::Zero(ds);
            for (size_t e = 0; e < layer.size(); ++e)
                parity = hn::Xor(parity, hn::LoadU(ds, from[e] + i));
            const auto real = hn::FirstN(ds, std::min(graph.lifting - i, short_lanes));
            failed += int(hn::CountTrue(ds, hn::And(parity < hn::Zero(ds), real)));
        }
        if (failed >= enough)
            break;
    }
    return failed;
}

double decode_ldpc(const ldpc_graph& graph, const float* llrs, int16_t* memory, size_t stride,
                   uint8_t* bits) {
    const int lifting = graph.lifting, checks = int(graph.layers.size()) * lifting;
    belief_column columns[ldpc_graph::columns];
    for (int c = 0; c < ldpc_graph::columns; ++c, memory += 2 * stride) {
        columns[c] = {memory, memory + stride, 0};
        load_beliefs(llrs + c * lifting, lifting, memory);
    }
    int failed = count_failed_checks(graph, columns, 1);
    for (int iteration = 1; iteration <= max_iterations && failed > 0; ++iteration) {
        int16_t* messages = memory;
        for (const auto& layer : graph.layers) {
            if (iteration == 1)
                update_layer<true>(layer, lifting, columns, messages);
            else
                update_layer<false>(layer, lifting, columns, messages);
        }
        const bool take_stock = iteration % 10 == 0;
        failed = count_failed_checks(graph, columns, take_stock ? checks : 1);
        if (take_stock && failed > checks / 3) // hopeless
            break;
    }
    for (int c = 0; c < ldpc_graph::columns; ++c) {
        const int16_t* HWY_RESTRICT beliefs = columns[c].rotated(0, lifting);
        uint8_t* HWY_RESTRICT to = bits + c * lifting;
        for (int i = 0; i < lifting; ++i)
            to[i] = beliefs[i] < 0 ? 1 : 0;
    }
    return double(failed) / checks;
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(decode_ldpc);

double ldpc_decoder::decode(const ldpc_graph& graph, const float* llrs, uint8_t* bits) {
    constexpr size_t widest = 32;
    const size_t padded = (graph.lifting + widest - 1) / widest * widest;
    const size_t stride = 2 * padded + widest;
    size_t size = 2 * stride * ldpc_graph::columns;
    for (const auto& layer : graph.layers)
        size += layer.size() * padded;
    if (size > d_size) {
        d_memory = hwy::AllocateAligned<int16_t>(size);
        std::fill_n(d_memory.get(), size, 0);
        d_size = size;
    }
    return HWY_DYNAMIC_DISPATCH(decode_ldpc)(graph, llrs, d_memory.get(), stride, bits);
}

} // namespace gr::pmod3d
#endif
