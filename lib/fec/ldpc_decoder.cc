#include "fec/ldpc_decoder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_decoder.cc"
#include <hwy/foreach_target.h>

#include "fec/check_rules-inl.h"

#include <algorithm>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// A column's beliefs, stored twice over so that any rotation is one run in memory. They stay in
/// the order of the layer that wrote them last, which writes to the spare copy.
struct belief_column {
    int16_t *current, *spare;
    int rotation;

    const int16_t* rotated(int shift, int lifting) const {
        return current + (shift >= rotation ? shift - rotation : shift - rotation + lifting);
    }
};

template <class Check>
void load_beliefs(const float* llrs, int lifting, int16_t* to) {
    const hn::Rebind<int16_t, float_tag> narrow;
    for (int i = 0; i < lifting; i += lanes) {
        const vfloat scaled = load(llrs + i, lifting - i) * splat(-Check::unit);
        const vfloat bounded = hn::Clamp(scaled, splat(-Check::limit), splat(Check::limit));
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(bounded)), narrow, to + i);
    }
    std::copy_n(to, lifting, to + lifting);
}

template <class Check, bool First>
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
        vshort parity = hn::Zero(ds);
        Check check;
        for (int e = 0; e < degree; ++e) {
            vshort belief = hn::LoadU(ds, from[e] + i);
            if (!First)
                belief = hn::SaturatedSub(belief, hn::Load(ds, messages + e * short_lanes));
            extrinsic[e] = belief;
            check.include(hn::Abs(belief));
            parity = hn::Xor(parity, belief);
        }
        const vshort for_others = check.for_others();
        const vshort for_least = check.for_least();
        for (int e = 0; e < degree; ++e) {
            const vshort size =
                hn::IfThenElse(hn::Abs(extrinsic[e]) == check.least(), for_least, for_others);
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

/// Gives up when too many checks fail, as min-sum on the codes of version 1 never recovers from
/// that.
class failed_checks_watch {
public:
    bool is_hopeless(int iteration, const ldpc_graph& graph, const belief_column* columns) {
        constexpr int period = 10;
        const int checks = int(graph.layers.size()) * graph.lifting;
        return iteration % period == 0 && count_failed_checks(graph, columns, checks) > checks / 3;
    }
};

/// Gives up when the first column's beliefs have stopped growing. The nested code does not send
/// that column, so they show how far decoding has got, long before any count of checks would.
class stall_watch {
public:
    bool is_hopeless(int iteration, const ldpc_graph& graph, const belief_column* columns) {
        constexpr int period = 6;
        constexpr double least_growth = 1.015;
        // Short codewords wander, and cost little.
        constexpr int least_lifting = 128;
        if (iteration % period != 0 || graph.lifting < least_lifting)
            return false;
        int total = 0;
        for (int i = 0; i < graph.lifting; ++i)
            total += std::abs(columns[0].current[i]);
        const bool is_unsure = total < graph.lifting * box_plus_check::limit;
        return total <= least_growth * std::exchange(d_total, total) && is_unsure;
    }

private:
    int d_total = 0;
};

template <class Check, class Watch>
double decode_with(const ldpc_graph& graph, const float* llrs, int16_t* memory, size_t stride,
                   uint8_t* bits) {
    const int lifting = graph.lifting;
    belief_column columns[ldpc_graph::max_columns] = {};
    for (int c = 0; c < graph.columns; ++c, memory += 2 * stride) {
        columns[c] = {memory, memory + stride, 0};
        load_beliefs<Check>(llrs + c * lifting, lifting, memory);
    }
    Watch watch;
    bool failing = count_failed_checks(graph, columns, 1) > 0;
    for (int iteration = 1; iteration <= Check::max_iterations && failing; ++iteration) {
        int16_t* messages = memory;
        for (const auto& layer : graph.layers) {
            if (iteration == 1)
                update_layer<Check, true>(layer, lifting, columns, messages);
            else
                update_layer<Check, false>(layer, lifting, columns, messages);
        }
        failing = count_failed_checks(graph, columns, 1) > 0;
        if (failing && watch.is_hopeless(iteration, graph, columns))
            break;
    }
    for (int c = 0; c < graph.columns; ++c) {
        const int16_t* HWY_RESTRICT beliefs = columns[c].rotated(0, lifting);
        uint8_t* HWY_RESTRICT to = bits + c * lifting;
        for (int i = 0; i < lifting; ++i)
            to[i] = beliefs[i] < 0 ? 1 : 0;
    }
    const int checks = int(graph.layers.size()) * lifting;
    return failing ? double(count_failed_checks(graph, columns, checks)) / checks : 0;
}

double decode_ldpc(const ldpc_graph& graph, check_rule rule, const float* llrs, int16_t* memory,
                   size_t stride, uint8_t* bits) {
    if (rule == check_rule::min_sum)
        return decode_with<min_sum_check, failed_checks_watch>(graph, llrs, memory, stride, bits);
    return decode_with<box_plus_check, stall_watch>(graph, llrs, memory, stride, bits);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(decode_ldpc);

double ldpc_decoder::decode(const ldpc_graph& graph, check_rule rule, const float* llrs,
                            uint8_t* bits) {
    constexpr size_t widest = 32;
    const size_t padded = (graph.lifting + widest - 1) / widest * widest;
    const size_t stride = 2 * padded + widest;
    size_t size = 2 * stride * graph.columns;
    for (const auto& layer : graph.layers)
        size += layer.size() * padded;
    if (size > d_size) {
        d_memory = hwy::AllocateAligned<int16_t>(size);
        std::fill_n(d_memory.get(), size, 0);
        d_size = size;
    }
    return HWY_DYNAMIC_DISPATCH(decode_ldpc)(graph, rule, llrs, d_memory.get(), stride, bits);
}

} // namespace gr::pmod3d
#endif
