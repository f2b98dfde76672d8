#include <gnuradio/pmod3d/bit_merger.h>

#include "blocks/constellation_follower.h"
#include "blocks/frame_tag.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/stream_support.h"
#include "kernels/label_table.h"

namespace gr::pmod3d {
namespace {

class bit_merger_impl : public restartable<bit_merger> {
public:
    bit_merger_impl(const constellation::sptr& c, int item_bits)
        : gr::block("bit_merger", byte_ports(2), byte_ports(1)), d_follower(c), d_constellation(c),
          d_table(c->phase_bits(), c->labels()), d_item_bits(item_bits),
          d_bits(c->bits_per_symbol(), item_bits) {
        set_relative_rate(c->bits_per_symbol(), item_bits);
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_constellation(const constellation::sptr& c) override { d_follower.request(c); }

    void begin_stream() override {
        d_follower.begin_stream(*this);
        begin_byte();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        required[0] = required[1] = d_bits.held_bits() >= d_item_bits ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        const int steady = follow_constellation(std::min(available[0], available[1]));
        const int symbol_bits = d_constellation->bits_per_symbol();
        const int wanted =
            (room * d_item_bits - d_bits.held_bits() + symbol_bits - 1) / symbol_bits;
        const int offered = std::clamp(wanted, 0, steady);
        const int count =
            count_usable_labels(*this, *d_logger, *d_constellation, in, align_to_frames(offered));
        if (count == WORK_DONE && d_bits.held_bits() < d_item_bits)
            return WORK_DONE;
        const auto held = uint64_t(d_bits.held_bits());
        d_patterns.resize(std::max(count, 0));
        d_table.join({static_cast<const uint8_t*>(in[0]), static_cast<const uint8_t*>(in[1])},
                     d_patterns.size(), d_patterns.data());
        const auto [consumed, produced] = d_bits.regroup(d_patterns.data(), d_patterns.size(),
                                                         static_cast<uint8_t*>(out[0]), room);
        // Placing a tag by its symbol's last bit returns it to the byte that the splitter took it
        // from.
        const uint64_t last_bit = d_item_bits == 8 ? symbol_bits - 1 : 0;
        forward_tags(*this, int(consumed),
                     {uint64_t(symbol_bits), held + last_bit, uint64_t(d_item_bits)});
        consume_each(int(consumed));
        return int(produced);
    }

private:
    void begin_byte() { d_bits = bit_regrouper(d_constellation->bits_per_symbol(), d_item_bits); }

    /// Applies a pending change of constellation. Returns how many of the next `count` symbols
    /// share the constellation that is then in use.
    int follow_constellation(int count) {
        count = d_follower.next_run(*this, *d_logger, count);
        if (d_constellation != d_follower.current()) {
            d_constellation = d_follower.current();
            d_table = label_table(d_constellation->phase_bits(), d_constellation->labels());
            d_bits.set_in_bits(d_constellation->bits_per_symbol());
        }
        return count;
    }

    /// Makes each frame begin a new byte, even if the previous stream ended within a byte, by
    /// dropping the leftover bits. Returns how many of the next `count` symbols can be merged
    /// before the next frame at which bits may have to be dropped.
    int align_to_frames(int count) {
        const int symbol_bits = d_constellation->bits_per_symbol();
        for (const frame_tag& tag : find_frame_tags(*this, 0, 0, count)) {
            if ((d_bits.held_bits() + tag.item * symbol_bits) % d_item_bits == 0)
                continue;
            if (tag.item > 0 || d_bits.held_bits() >= d_item_bits)
                return tag.item;
            begin_byte();
        }
        return count;
    }

    constellation_follower d_follower;
    /// The constellation that d_table and d_bits were made for.
    constellation::sptr d_constellation;
    label_table d_table;
    int d_item_bits;
    bit_regrouper d_bits;
    std::vector<uint8_t> d_patterns;
};

} // namespace

bit_merger::sptr bit_merger::make(const constellation::sptr& c, bool packed) {
    return gnuradio::make_block_sptr<bit_merger_impl>(c, packed ? 8 : 1);
}

} // namespace gr::pmod3d
