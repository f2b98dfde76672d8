#include <gnuradio/pmod3d/bit_splitter.h>

#include "blocks/constellation_tag.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/stream_support.h"
#include "frame/stream_segment.h"
#include "kernels/label_table.h"

#include <mutex>
#include <utility>

namespace gr::pmod3d {
namespace {

/// If this many packed bytes are all 0 or 1, and not all 0, the source almost surely gives one bit
/// per byte.
constexpr size_t significant_bytes = 4096;

class bit_splitter_impl : public restartable<bit_splitter> {
public:
    bit_splitter_impl(const constellation::sptr& c, int item_bits)
        : gr::block("bit_splitter", byte_ports(1), byte_ports(2)), d_item_bits(item_bits),
          d_table(given(c).phase_bits(), given(c).labels()),
          d_bits(item_bits, c->bits_per_symbol()), d_constellation(c), d_wanted(c) {
        set_relative_rate(item_bits, symbol_bits());
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_constellation(const constellation::sptr& c) override {
        given(c);
        const std::lock_guard lock(d_mutex);
        d_wanted = c;
    }

    void begin_stream() override {
        use(wanted());
        d_bits = bit_regrouper(d_item_bits, symbol_bits());
        d_next = {};
        d_has_met_byte = false;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const int held = d_bits.held_bits();
        required[0] = held >= symbol_bits() || (held > 0 && input_ends_within(*this, 0)) ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        const auto* bytes = static_cast<const uint8_t*>(in[0]);
        const int count = count_usable_bytes(bytes, available[0]);
        if (count == WORK_DONE && d_bits.held_bits() == 0)
            return WORK_DONE;
        room = follow_constellation(room);
        if (count == WORK_DONE || input_ends_within(*this, 0))
            d_bits.pad();
        const auto held = uint64_t(d_bits.held_bits());
        auto* sphere = static_cast<uint8_t*>(out[0]);
        const auto [consumed, produced] = d_bits.regroup(bytes, std::max(count, 0), sphere, room);
        d_table.split(sphere, produced, sphere, static_cast<uint8_t*>(out[1]));
        d_next.number += produced;
        look_for_single_bits(bytes, consumed);
        forward_tags(*this, int(consumed), {uint64_t(d_item_bits), held, uint64_t(symbol_bits())});
        consume_each(int(consumed));
        return int(produced);
    }

private:
    int symbol_bits() const { return d_constellation->bits_per_symbol(); }

    constellation::sptr wanted() {
        const std::lock_guard lock(d_mutex);
        return d_wanted;
    }

    void use(const constellation::sptr& c) {
        d_constellation = c;
        d_table = label_table(c->phase_bits(), c->labels());
        d_bits.set_out_bits(symbol_bits());
    }

    /// Applies a pending change of constellation, and returns how many of the next `count` symbols
    /// may be made now. The change waits for a bit position at which a frame could begin if the new
    /// constellation had been used from the stream's start.
    int follow_constellation(int count) {
        const constellation::sptr next = wanted();
        if (next == d_constellation)
            return count;
        const uint64_t step = stream_segment::alignment * next->bits_per_symbol();
        int before = 0;
        while ((d_next.number + before) * symbol_bits() % step != 0)
            ++before;
        if (before > 0)
            return std::min(before, count);
        d_next = {d_next.era % (symbol_index::eras - 1) + 1,
                  d_next.number * symbol_bits() / next->bits_per_symbol()};
        use(next);
        add_constellation_tag(*this, {next, d_next.joined()});
        return count;
    }

    int count_usable_bytes(const uint8_t* bytes, int count) {
        const auto usable = int(count_valid_labels(bytes, count, d_item_bits));
        if (usable > 0 || count == 0)
            return usable;
        if (!std::exchange(d_has_met_byte, true))
            d_logger->error(
                "item {:d} is {:d}, which is no single bit. For bytes of eight bits, set "
                "Packed Bytes (the argument packed) to Yes. The stream ends here.",
                nitems_read(0), bytes[0]);
        return WORK_DONE;
    }

    void look_for_single_bits(const uint8_t* bytes, size_t count) {
        if (d_item_bits == 1 || d_looked_at == significant_bytes)
            return;
        for (size_t k = 0; k < count && d_looked_at < significant_bytes; ++k, ++d_looked_at)
            d_seen |= bytes[k];
        if (d_looked_at == significant_bytes && d_seen == 1)
            d_logger->warn("every byte is 0 or 1, so seven of each eight bits are zeros. For a "
                           "source of single bits, set Packed Bytes (the argument packed) to No");
    }

    int d_item_bits;
    label_table d_table;
    bit_regrouper d_bits;
    constellation::sptr d_constellation;
    symbol_index d_next;
    /// The number of bytes that look_for_single_bits() has inspected, and the bitwise OR of them.
    size_t d_looked_at = 0;
    uint8_t d_seen = 0;
    bool d_has_met_byte = false;

    std::mutex d_mutex;
    constellation::sptr d_wanted;
};

} // namespace

bit_splitter::sptr bit_splitter::make(const constellation::sptr& c, bool packed) {
    return gnuradio::make_block_sptr<bit_splitter_impl>(c, packed ? 8 : 1);
}

} // namespace gr::pmod3d
