#include "fec/ldpc_decoder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_decoder.cc"
#include <hwy/foreach_target.h>

#include "fec/check_rules-inl.h"

#include <algorithm>
#include <climits>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

/// One codeword's beliefs and messages, in memory that the caller owns.
template <class Check>
class layered_decoding {
public:
    using belief = typename Check::belief;

    layered_decoding(const ldpc_graph& graph, const llr_steps* llrs, void* memory, size_t stride)
        : d_graph(graph) {
        auto* next = static_cast<belief*>(memory);
        for (int c = 0; c < graph.columns; ++c, next += 2 * stride) {
            d_columns[c] = {next, next + stride, 0};
            load_beliefs(llrs + c * graph.lifting, next);
        }
        d_messages = next;
    }

    template <bool First>
    void iterate() {
        belief* messages = d_messages;
        for (const auto& layer : d_graph.layers)
            messages = update_layer<First>(layer, messages);
    }

    int lifting() const { return d_graph.lifting; }
    bool is_codeword() const { return count_failed_checks(1) == 0; }
    double failed_share() const {
        const int checks = int(d_graph.layers.size()) * lifting();
        return double(count_failed_checks(checks)) / checks;
    }

    /// The total size of the first column's beliefs.
    int first_column_certainty() const {
        int total = 0;
        for (int i = 0; i < lifting(); ++i)
            total += std::abs(d_columns[0].current[i]);
        return total;
    }

    void write_decisions(uint8_t* bits) const {
        for (int c = 0; c < d_graph.columns; ++c, bits += lifting()) {
            const auto [ring, first] = d_columns[c].rotated(0, lifting());
            decide(ring + first, lifting() - first, bits);
            decide(ring, first, bits + lifting() - first);
        }
    }

private:
    using tag = hn::ScalableTag<belief>;
    using vbelief = hn::Vec<tag>;
    static constexpr int width = int(hn::MaxLanes(tag()));

    /// A ring of Z beliefs, read from any place. Its first two vectors are repeated at its end.
    struct rotated_ring {
        const belief* ring;
        ptrdiff_t first;

        HWY_INLINE const belief* at(ptrdiff_t i, ptrdiff_t lifting) const {
            return ring + (first + i < lifting ? first + i : first + i - lifting);
        }
    };

    /// A column's beliefs stay in the order of the layer that wrote them last, which writes to the
    /// spare ring.
    struct column {
        belief *current, *spare;
        int rotation;

        rotated_ring rotated(int shift, int lifting) const {
            return {current, shift >= rotation ? shift - rotation : shift - rotation + lifting};
        }
    };

    HWY_INLINE void close_ring(belief* ring) const {
        const vbelief first = hn::Load(tag(), ring);
        const vbelief second = hn::Load(tag(), ring + width);
        hn::StoreU(first, tag(), ring + lifting());
        hn::StoreU(second, tag(), ring + lifting() + width);
    }

    HWY_INLINE void load_beliefs(const llr_steps* HWY_RESTRICT llrs,
                                 belief* HWY_RESTRICT to) const {
        constexpr int coarseness = steps_an_llr / Check::unit;
        constexpr llr_steps bound = Check::limit * coarseness;
        // Rounds halves away from 0 alike on both sides.
        for (int i = 0, count = lifting(); i < count; ++i) {
            const auto steps = std::min<llr_steps>(std::max<llr_steps>(llrs[i], -bound), bound);
            const auto size = llr_steps(llr_steps(std::abs(steps) + coarseness / 2) / coarseness);
            to[i] = belief(steps > 0 ? -size : size);
        }
        close_ring(to);
    }

    static HWY_INLINE void decide(const belief* HWY_RESTRICT beliefs, ptrdiff_t count,
                                  uint8_t* HWY_RESTRICT bits) {
        for (ptrdiff_t i = 0; i < count; ++i)
            bits[i] = beliefs[i] < 0 ? 1 : 0;
    }

    /// Returns the next layer's messages.
    template <bool First>
    HWY_INLINE belief* update_layer(const std::vector<ldpc_graph::edge>& layer, belief* messages) {
        const int degree = int(layer.size());
        const int checks = lifting();
        rotated_ring from[ldpc_graph::max_degree];
        belief* to[ldpc_graph::max_degree];
        for (int e = 0; e < degree; ++e) {
            column& its = d_columns[layer[e].column];
            from[e] = its.rotated(layer[e].shift, checks);
            to[e] = its.spare;
            its = {its.spare, its.current, layer[e].shift};
        }
        int i = 0;
        for (; i + width < checks; i += 2 * width)
            messages = update_checks<First, 2>(from, to, degree, i, messages);
        if (i < checks)
            messages = update_checks<First, 1>(from, to, degree, i, messages);
        for (int e = 0; e < degree; ++e)
            close_ring(to[e]);
        return messages;
    }

    /// `Vectors` of a layer's checks, from `first` on. Two share the work of finding their bits.
    template <bool First, int Vectors>
    HWY_INLINE belief* update_checks(const rotated_ring* from, belief* const* to, int degree,
                                     ptrdiff_t first, belief* messages) const {
        const ptrdiff_t checks = lifting();
        vbelief extrinsic[ldpc_graph::max_degree][Vectors];
        vbelief parity[Vectors];
        std::fill_n(parity, Vectors, hn::Zero(tag()));
        Check check[Vectors];
        for (ptrdiff_t e = 0; e < degree; ++e) {
            const belief* beliefs = from[e].at(first, checks);
            for (int k = 0; k < Vectors; ++k) {
                vbelief rest = hn::LoadU(tag(), beliefs + k * width);
                if (!First)
                    rest = hn::SaturatedSub(rest,
                                            hn::Load(tag(), messages + (e * Vectors + k) * width));
                extrinsic[e][k] = rest;
                check[k].include(hn::Abs(rest));
                parity[k] = hn::Xor(parity[k], rest);
            }
        }
        vbelief for_others[Vectors], for_least[Vectors];
        for (int k = 0; k < Vectors; ++k) {
            for_others[k] = negated_where(parity[k], check[k].for_others());
            for_least[k] = negated_where(parity[k], check[k].for_least());
        }
        for (ptrdiff_t e = 0; e < degree; ++e) {
            belief* beliefs = to[e] + first;
            for (int k = 0; k < Vectors; ++k, messages += width) {
                const vbelief rest = extrinsic[e][k];
                const auto is_least = hn::Abs(rest) == check[k].least();
                const vbelief message =
                    negated_where(rest, hn::IfThenElse(is_least, for_least[k], for_others[k]));
                hn::Store(message, tag(), messages);
                hn::Store(hn::SaturatedAdd(rest, message), tag(), beliefs + k * width);
            }
        }
        return messages;
    }

    static HWY_INLINE vbelief negated_where(vbelief negative, vbelief value) {
        return hn::IfThenElse(negative < hn::Zero(tag()), hn::Neg(value), value);
    }

    /// Counts in layer order, and stops after the first vector that brings the count to `enough`.
    int count_failed_checks(int enough) const {
        const int checks = lifting();
        int failed = 0;
        for (const auto& layer : d_graph.layers) {
            rotated_ring from[ldpc_graph::max_degree];
            for (size_t e = 0; e < layer.size(); ++e)
                from[e] = d_columns[layer[e].column].rotated(layer[e].shift, checks);
            for (int i = 0; i < checks; i += width) {
                vbelief parity = hn::Zero(tag());
                for (size_t e = 0; e < layer.size(); ++e)
                    parity = hn::Xor(parity, hn::LoadU(tag(), from[e].at(i, checks)));
                const auto real = hn::FirstN(tag(), std::min(checks - i, width));
                failed += int(hn::CountTrue(tag(), hn::And(parity < hn::Zero(tag()), real)));
                if (failed >= enough)
                    return failed;
            }
        }
        return failed;
    }

    const ldpc_graph& d_graph;
    column d_columns[ldpc_graph::max_columns] = {};
    belief* d_messages;
};

/// Shorter codewords wander on their way to the answer, and cost little.
constexpr int least_steady_lifting = 128;

/// Gives up when more checks fail than min-sum on the codes of version 1 recovers from by then.
class failed_checks_watch {
public:
    template <class Decoding>
    bool is_hopeless(int iteration, const Decoding& state) {
        constexpr int period = 5;
        constexpr double most_at_first = 0.26, fall_an_iteration = 0.004, most_if_short = 1.0 / 3;
        if (state.lifting() < least_steady_lifting)
            return iteration % (2 * period) == 0 && state.failed_share() > most_if_short;
        return iteration % period == 0 &&
               state.failed_share() > most_at_first - fall_an_iteration * iteration;
    }
};

/// Gives up when the first column's beliefs have stopped growing. The nested code does not send
/// that column, so they show how far decoding has got, long before any count of checks would.
class stall_watch {
public:
    template <class Decoding>
    bool is_hopeless(int iteration, const Decoding& state) {
        constexpr int period = 6;
        constexpr double least_growth = 1.015;
        if (iteration % period != 0 || state.lifting() < least_steady_lifting)
            return false;
        const int total = state.first_column_certainty();
        const bool is_unsure = total < state.lifting() * box_plus_check::limit;
        return total <= least_growth * std::exchange(d_total, total) && is_unsure;
    }

private:
    int d_total = 0;
};

template <class Check, class Watch>
double decode_with(const ldpc_decoder::task& task, int most_iterations) {
    layered_decoding<Check> state(task.graph, task.llrs, task.memory, task.stride);
    Watch watch;
    bool is_done = state.is_codeword();
    most_iterations = std::min(most_iterations, Check::max_iterations);
    for (int iteration = 1; iteration <= most_iterations && !is_done; ++iteration) {
        if (iteration == 1)
            state.template iterate<true>();
        else
            state.template iterate<false>();
        is_done = state.is_codeword();
        if (!is_done && watch.is_hopeless(iteration, state))
            break;
    }
    state.write_decisions(task.bits);
    return is_done ? 0 : state.failed_share();
}

double decode_ldpc(const ldpc_decoder::task& task, check_rule rule, decoding_effort effort) {
    constexpr int guessing_iterations = 2, hurried_iterations = 12;
    if (effort == decoding_effort::guess)
        return decode_with<coarse_check, failed_checks_watch>(task, guessing_iterations);
    if (effort == decoding_effort::coarse_first &&
        decode_with<coarse_check, failed_checks_watch>(task, INT_MAX) == 0)
        return 0;
    const int most_iterations = effort == decoding_effort::hurried ? hurried_iterations : INT_MAX;
    if (rule == check_rule::min_sum)
        return decode_with<min_sum_check, failed_checks_watch>(task, most_iterations);
    return decode_with<box_plus_check, stall_watch>(task, most_iterations);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(decode_ldpc);

double ldpc_decoder::decode(const ldpc_graph& graph, check_rule rule, decoding_effort effort,
                            const llr_steps* llrs, uint8_t* bits) {
    constexpr size_t widest = 64; // beliefs in a vector
    const size_t padded = (graph.lifting + widest - 1) / widest * widest;
    const size_t stride = padded + 2 * widest;
    size_t size = 2 * stride * graph.columns;
    for (const auto& layer : graph.layers)
        size += layer.size() * padded;
    if (size > d_size) {
        d_memory = hwy::AllocateAligned<int16_t>(size);
        std::fill_n(d_memory.get(), size, 0);
        d_size = size;
    }
    return HWY_DYNAMIC_DISPATCH(decode_ldpc)({graph, llrs, d_memory.get(), stride, bits}, rule,
                                             effort);
}

} // namespace gr::pmod3d
#endif
