#include "blocks/scheduler/ports.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <utility>

namespace gr::pmod3d {

bool input_ends_within(gr::block& block, int items) {
    for (int port = 0; port < block.detail()->ninputs(); ++port)
        if (port_ends_within(block, port, items))
            return true;
    return false;
}

bool port_ends_within(gr::block& block, int port, int items) {
    const buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() <= items;
}

int items_waiting(gr::block& block, int port) {
    const buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->items_available();
}

uint64_t output_capacity(const gr::block& block, int port) {
    return block.detail()->output(port)->bufsize();
}

bool has_room(const gr::block& block) {
    const block_detail_sptr detail = block.detail();
    for (int port = 0; detail && port < detail->noutputs(); ++port) {
        const buffer_sptr output = detail->output(port);
        const gr::thread::scoped_lock lock(*output->mutex());
        for (size_t i = 0; i < output->nreaders(); ++i)
            if (output->reader(i)->items_available() > int(output->bufsize() / 2))
                return false;
    }
    return true;
}

std::vector<tag_t> tags_in_range(gr::block& block, int port, uint64_t first, uint64_t end,
                                 const pmt::pmt_t& key) {
    // block::get_tags_in_range is the same in every GNU Radio version, unlike the method of
    // block_detail. It is protected, so a derived struct exposes it.
    struct opened : gr::block {
        using gr::block::get_tags_in_range;
    };
    using method = void (gr::block::*)(std::vector<tag_t>&, unsigned, uint64_t, uint64_t);
    std::vector<tag_t> tags;
    (block.*static_cast<method>(&opened::get_tags_in_range))(tags, port, first, end);
    const auto is_other = [&](const tag_t& tag) { return key && !pmt::eqv(tag.key, key); };
    tags.erase(std::remove_if(tags.begin(), tags.end(), is_other), tags.end());
    return tags;
}

void forward_tags(gr::block& block, int count, offset_rule rule) {
    const block_detail_sptr detail = block.detail();
    std::vector<tag_t> merged;
    for (int input = 0; input < detail->ninputs(); ++input) {
        const uint64_t first = block.nitems_read(input);
        const std::vector<tag_t> found = tags_in_range(block, input, first, first + count);
        const auto earlier = std::ptrdiff_t(merged.size());
        for (const tag_t& tag : found) {
            const auto [begin, end] = std::equal_range(merged.begin(), merged.begin() + earlier,
                                                       tag, tag_t::offset_compare);
            if (std::none_of(begin, end, [&](const tag_t& other) {
                    return pmt::eqv(other.key, tag.key) && pmt::equal(other.value, tag.value);
                }))
                merged.push_back(tag);
        }
        std::stable_sort(merged.begin(), merged.end(), tag_t::offset_compare);
    }
    for (tag_t& tag : merged) {
        const uint64_t places = tag.offset - block.nitems_read(0);
        tag.offset = block.nitems_written(0) + (places * rule.multiply + rule.add) / rule.divide;
        for (int output = 0; output < detail->noutputs(); ++output)
            detail->add_item_tag(output, tag);
    }
}

void tag_all_outputs(gr::block& block, int item, const pmt::pmt_t& key, const pmt::pmt_t& value) {
    tag_t tag;
    tag.key = key;
    tag.value = value;
    for (int output = 0; output < block.detail()->noutputs(); ++output) {
        tag.offset = block.nitems_written(output) + item;
        block.detail()->add_item_tag(output, tag);
    }
}

bool run_counter::is_new_run(const gr::block& block) {
    return std::exchange(d_detail, block.detail()).lock() != block.detail();
}

} // namespace gr::pmod3d
