#include "fec/ldpc_decoder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_decoder.cc"
#include <hwy/foreach_target.h>

#include "fec/box_plus-inl.h"

#include <algorithm>
#include <climits>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::pmod3d::HWY_NAMESPACE {

using belief = ldpc_decoder::belief;

/// The largest magnitudes of a channel LLR and of a check's message, in units of LLR. The message's
/// limit is higher, so that a check can overrule the channel on a bit that has no other check.
constexpr int largest_input = 8, largest_message = 9;

/// Runs the iterations on one codeword. Checks are updated by the approximate min* rule. The least
/// reliable bit gets its exact message, and every other bit gets the box-plus magnitude of all of
/// the check's inputs.
class layered_decoding {
public:
    layered_decoding(const ldpc_graph& graph, ldpc_decoder::state& state)
        : d_graph(graph), d_state(state) {}

    void begin(const llr_steps* llrs) {
        for (int c = 0; c < d_graph.columns; ++c, llrs += lifting()) {
            ldpc_decoder::column& its = d_state.columns[c];
            quantize(llrs, its.channel);
            std::copy_n(its.channel, lifting(), its.current);
            close_ring(its.current);
        }
    }

    /// Replaces the channel LLRs in the beliefs, and keeps the messages from the checks.
    void renew(const llr_steps* llrs) {
        for (int c = 0; c < d_graph.columns; ++c, llrs += lifting()) {
            ldpc_decoder::column& its = d_state.columns[c];
            belief* fresh = its.spare;
            quantize(llrs, fresh);
            const ptrdiff_t first = rotated(c, 0).first;
            const ptrdiff_t before_wrap = lifting() - first;
            exchange(fresh, before_wrap, its.channel, its.current + first);
            exchange(fresh + before_wrap, first, its.channel + before_wrap, its.current);
            close_ring(its.current);
        }
    }

    template <bool First>
    HWY_NOINLINE void iterate() {
        belief* messages = d_state.messages;
        for (const auto& layer : d_graph.layers)
            messages = update_layer<First>(layer, messages);
    }

    int lifting() const { return d_graph.lifting; }
    bool is_codeword() const { return count_failed_checks(1) == 0; }
    double failed_share() const {
        const int checks = int(d_graph.layers.size()) * lifting();
        return double(count_failed_checks(checks)) / checks;
    }

    /// Returns the sum of the magnitudes of the first column's beliefs.
    int first_column_certainty() const {
        int total = 0;
        for (int i = 0; i < lifting(); ++i)
            total += std::abs(d_state.columns[0].current[i]);
        return total;
    }

    void write_decisions(uint8_t* bits) const {
        for (int c = 0; c < d_graph.columns; ++c, bits += lifting()) {
            const auto [ring, first] = rotated(c, 0);
            decide(ring + first, lifting() - first, bits);
            decide(ring, first, bits + lifting() - first);
        }
    }

    void write_extrinsic(float* llrs) const {
        // Beyond this limit a belief may be saturated, and the extrinsic LLR would then depend on
        // the channel LLR.
        constexpr int most = 13 * belief_unit;
        static_assert(most + largest_input * belief_unit <= INT8_MAX);
        for (int c = 0; c < d_graph.columns; ++c) {
            const rotated_ring beliefs = rotated(c, 0);
            const belief* channel = d_state.columns[c].channel;
            for (int i = 0; i < lifting(); ++i)
                *llrs++ = float(std::clamp(channel[i] - *beliefs.at(i, lifting()), -most, most)) /
                          belief_unit;
        }
    }

private:
    using tag = hn::ScalableTag<belief>;
    using vbelief = hn::Vec<tag>;
    static constexpr int width = int(hn::MaxLanes(tag()));

    /// A ring of Z beliefs, read from the offset `first`. The ring's first two vectors are repeated
    /// after its end, so that a vector load never has to wrap.
    struct rotated_ring {
        const belief* ring;
        ptrdiff_t first;

        HWY_INLINE const belief* at(ptrdiff_t i, ptrdiff_t lifting) const {
            return ring + (first + i < lifting ? first + i : first + i - lifting);
        }
    };

    HWY_INLINE rotated_ring rotated(int column, int shift) const {
        const ldpc_decoder::column& its = d_state.columns[column];
        return {its.current, shift - its.rotation + (shift >= its.rotation ? 0 : lifting())};
    }

    HWY_INLINE void close_ring(belief* ring) const {
        const vbelief first = hn::Load(tag(), ring);
        const vbelief second = hn::Load(tag(), ring + width);
        hn::StoreU(first, tag(), ring + lifting());
        hn::StoreU(second, tag(), ring + lifting() + width);
    }

    HWY_INLINE void quantize(const llr_steps* HWY_RESTRICT llrs, belief* HWY_RESTRICT to) const {
        constexpr llr_steps bound = largest_input * steps_per_llr;
        // Rounding the magnitude treats positive and negative LLRs alike: halves go away from 0.
        for (int i = 0, count = lifting(); i < count; ++i) {
            const auto steps = std::min<llr_steps>(llr_steps(std::abs(llrs[i])), bound);
            const auto size = uint16_t(steps * belief_unit + steps_per_llr / 2) / steps_per_llr;
            const bool is_padding = llrs[i] == ldpc_decoder::certain_zero;
            to[i] = belief(llrs[i] > 0 ? -size : is_padding ? INT8_MAX : size);
        }
    }

    static HWY_INLINE void exchange(const belief* HWY_RESTRICT fresh, ptrdiff_t count,
                                    belief* HWY_RESTRICT channel, belief* HWY_RESTRICT beliefs) {
        for (ptrdiff_t i = 0; i < count; ++i) {
            const auto total = int16_t(beliefs[i] + fresh[i] - channel[i]);
            beliefs[i] = belief(std::clamp<int16_t>(total, INT8_MIN, INT8_MAX));
            channel[i] = fresh[i];
        }
    }

    static HWY_INLINE void decide(const belief* HWY_RESTRICT beliefs, ptrdiff_t count,
                                  uint8_t* HWY_RESTRICT bits) {
        for (ptrdiff_t i = 0; i < count; ++i)
            bits[i] = beliefs[i] < 0 ? 1 : 0;
    }

    /// Updates all checks of a layer. Returns a pointer to the next layer's messages.
    template <bool First>
    HWY_INLINE belief* update_layer(const std::vector<ldpc_graph::edge>& layer, belief* messages) {
        const int degree = int(layer.size());
        const int checks = lifting();
        rotated_ring from[ldpc_graph::max_degree];
        belief* to[ldpc_graph::max_degree];
        for (int e = 0; e < degree; ++e) {
            from[e] = rotated(layer[e].column, layer[e].shift);
            ldpc_decoder::column& its = d_state.columns[layer[e].column];
            std::swap(its.current, its.spare);
            its.rotation = layer[e].shift;
            to[e] = its.current;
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

    static HWY_INLINE vsize size_of(vbelief x) { return hn::BitCast(size_tag, hn::Abs(x)); }

    /// The running state of one vector of checks, over the bits included so far: their parity,
    /// their smallest magnitude, and the box-plus of all other magnitudes.
    struct check_sums {
        vbelief parity;
        vsize least, without_least;

        HWY_INLINE void begin(vbelief a, vbelief b) {
            parity = hn::Xor(a, b);
            least = hn::Min(size_of(a), size_of(b));
            without_least = hn::Min(hn::Max(size_of(a), size_of(b)),
                                    hn::Set(size_tag, largest_message * belief_unit));
        }
        HWY_INLINE void include(vbelief bit) {
            parity = hn::Xor(parity, bit);
            without_least = box_plus(without_least, hn::Max(least, size_of(bit)));
            least = hn::Min(least, size_of(bit));
        }
        HWY_INLINE vbelief with_parity(vsize size) const {
            return negated_where(parity, hn::BitCast(tag(), size));
        }
    };

    /// Returns a belief minus this check's previous message to it. The first iteration has no such
    /// message.
    template <bool First>
    static HWY_INLINE vbelief extrinsic_of(const belief* beliefs, const belief* messages) {
        const vbelief total = hn::LoadU(tag(), beliefs);
        return First ? total : hn::SaturatedSub(total, hn::Load(tag(), messages));
    }

    /// Updates `Vectors` vectors of a layer's checks, starting at check `first`. Two vectors at
    /// once share the cost of locating their bits.
    template <bool First, int Vectors>
    HWY_INLINE belief* update_checks(const rotated_ring* from, belief* const* to, int degree,
                                     ptrdiff_t first, belief* messages) const {
        const ptrdiff_t checks = lifting();
        const belief* sources[ldpc_graph::max_degree];
        vbelief extrinsic[ldpc_graph::max_degree][Vectors];
        check_sums sums[Vectors];
        for (ptrdiff_t e = 0; e < 2; ++e) {
            sources[e] = from[e].at(first, checks);
            for (int k = 0; k < Vectors; ++k)
                extrinsic[e][k] = extrinsic_of<First>(sources[e] + k * width,
                                                      messages + (e * Vectors + k) * width);
        }
        for (int k = 0; k < Vectors; ++k)
            sums[k].begin(extrinsic[0][k], extrinsic[1][k]);
        for (ptrdiff_t e = 2; e < degree; ++e) {
            const belief* beliefs = from[e].at(first, checks);
            sources[e] = beliefs;
            for (int k = 0; k < Vectors; ++k) {
                const vbelief rest =
                    extrinsic_of<First>(beliefs + k * width, messages + (e * Vectors + k) * width);
                extrinsic[e][k] = rest;
                sums[k].include(rest);
            }
        }
        // for_others XOR to_least gives the message for the least reliable bit.
        vbelief for_others[Vectors], to_least[Vectors];
        for (int k = 0; k < Vectors; ++k) {
            for_others[k] = sums[k].with_parity(box_plus(sums[k].without_least, sums[k].least));
            to_least[k] = hn::Xor(for_others[k], sums[k].with_parity(sums[k].without_least));
        }
        for (ptrdiff_t e = 0; e < degree; ++e) {
            const belief* earlier = sources[e];
            belief* beliefs = to[e] + first;
            for (int k = 0; k < Vectors; ++k, messages += width) {
                const vbelief rest = extrinsic[e][k];
                const auto is_least = hn::RebindMask(tag(), size_of(rest) == sums[k].least);
                const vbelief message = negated_where(
                    rest, hn::Xor(for_others[k], hn::IfThenElseZero(is_least, to_least[k])));
                const vbelief old = First ? hn::Zero(tag()) : hn::Load(tag(), messages);
                const vbelief before = hn::LoadU(tag(), earlier + k * width);
                const vbelief total = hn::SaturatedAdd(before, message - old);
                // The stored message is only the part that the belief absorbed before it saturated.
                // Otherwise the next iteration would subtract more than was added, and could wear a
                // confident belief down to the wrong sign.
                hn::Store(old + (total - before), tag(), messages);
                hn::Store(total, tag(), beliefs + k * width);
            }
        }
        return messages;
    }

    static HWY_INLINE vbelief negated_where(vbelief negative, vbelief value) {
        const vbelief ones = hn::VecFromMask(tag(), negative < hn::Zero(tag()));
        return hn::Xor(value, ones) - ones;
    }

    /// Counts failed checks in layer order. It stops early once the count reaches `enough`.
    int count_failed_checks(int enough) const {
        const int checks = lifting();
        int failed = 0;
        for (const auto& layer : d_graph.layers) {
            rotated_ring from[ldpc_graph::max_degree];
            for (size_t e = 0; e < layer.size(); ++e)
                from[e] = rotated(layer[e].column, layer[e].shift);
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
    ldpc_decoder::state& d_state;
};

/// Stops decoding early when the first column's beliefs have stopped growing. That column has the
/// most checks, and the nested code punctures it, so its beliefs show the decoder's progress.
class stall_watch {
public:
    /// Shorter codewords are tested less often, or never. They converge more erratically, and their
    /// iterations cost less.
    explicit stall_watch(int lifting)
        : d_period(lifting >= 768   ? 3
                   : lifting >= 128 ? 6
                                    : INT_MAX) {}

    bool has_stalled(int iteration, const layered_decoding& state) {
        constexpr double least_growth = 1.01;
        // Once the mean belief has this magnitude, only a few bits are still wrong.
        constexpr int nearly_saturated = 110;
        if (iteration % d_period != 0)
            return false;
        const int total = state.first_column_certainty();
        const bool is_unsure = total < state.lifting() * nearly_saturated;
        return total <= least_growth * std::exchange(d_total, total) && is_unsure;
    }

private:
    int d_period, d_total = 0;
};

constexpr int most_iterations(decoding_effort effort) {
    constexpr int guessing = 2, hurried = 16;
    if (effort == decoding_effort::guess)
        return guessing;
    return effort == decoding_effort::hurried ? hurried : ldpc_decoder::full_iterations;
}

double decode_ldpc(const ldpc_graph& graph, ldpc_decoder::state& memory, decoding_effort effort,
                   const llr_steps* llrs, uint8_t* bits) {
    layered_decoding state(graph, memory);
    if (effort == decoding_effort::resumed)
        state.renew(llrs);
    else
        state.begin(llrs);
    stall_watch watch(graph.lifting);
    bool is_done = state.is_codeword();
    for (int iteration = 1; iteration <= most_iterations(effort) && !is_done; ++iteration) {
        if (iteration == 1 && effort != decoding_effort::resumed)
            state.iterate<true>();
        else
            state.iterate<false>();
        is_done = state.is_codeword();
        if (!is_done && watch.has_stalled(iteration, state))
            break;
    }
    state.write_decisions(bits);
    return is_done ? 0 : state.failed_share();
}

void iterate_ldpc(const ldpc_graph& graph, ldpc_decoder::state& memory, int iterations,
                  const llr_steps* llrs, uint8_t* bits) {
    layered_decoding state(graph, memory);
    state.begin(llrs);
    state.iterate<true>();
    for (int iteration = 1; iteration < iterations; ++iteration)
        state.iterate<false>();
    state.write_decisions(bits);
}

void read_extrinsic(const ldpc_graph& graph, ldpc_decoder::state memory, float* llrs) {
    layered_decoding(graph, memory).write_extrinsic(llrs);
}

} // namespace gr::pmod3d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pmod3d {

HWY_EXPORT(decode_ldpc);
HWY_EXPORT(iterate_ldpc);
HWY_EXPORT(read_extrinsic);

void ldpc_decoder::lay_out(const ldpc_graph& graph) {
    constexpr size_t widest = 64; // beliefs in a vector
    const size_t padded = (graph.lifting + widest - 1) / widest * widest;
    const size_t ring = padded + 2 * widest;
    size_t size = (2 * ring + padded) * graph.columns;
    for (const auto& layer : graph.layers)
        size += layer.size() * padded;
    if (size > d_size) {
        d_memory = hwy::AllocateAligned<belief>(size);
        std::fill_n(d_memory.get(), size, 0);
        d_size = size;
    }
    belief* next = d_memory.get();
    for (int c = 0; c < graph.columns; ++c, next += 2 * ring + padded)
        d_state.columns[c] = {next, next + ring, next + 2 * ring, 0};
    d_state.messages = next;
}

double ldpc_decoder::decode(const ldpc_graph& graph, decoding_effort effort, const llr_steps* llrs,
                            uint8_t* bits) {
    if (effort != decoding_effort::resumed)
        lay_out(graph);
    return HWY_DYNAMIC_DISPATCH(decode_ldpc)(graph, d_state, effort, llrs, bits);
}

void ldpc_decoder::iterate(const ldpc_graph& graph, int iterations, const llr_steps* llrs,
                           uint8_t* bits) {
    lay_out(graph);
    HWY_DYNAMIC_DISPATCH(iterate_ldpc)(graph, d_state, iterations, llrs, bits);
}

void ldpc_decoder::write_extrinsic(const ldpc_graph& graph, float* llrs) const {
    HWY_DYNAMIC_DISPATCH(read_extrinsic)(graph, d_state, llrs);
}

} // namespace gr::pmod3d
#endif
