#include "blocks/upstream.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::pmod3d {
namespace {

/// Null for a source.
buffer_reader_sptr first_input(const gr::block& block) {
    const block_detail_sptr detail = block.detail();
    return detail && detail->ninputs() > 0 ? detail->input(0) : nullptr;
}

bool is_quarter_full(buffer_reader& reader) {
    const gr::thread::scoped_lock lock(*reader.mutex());
    return reader.items_available() > int(reader.buffer()->bufsize() / 4);
}

} // namespace

bool is_fed_by_usrp(const gr::block& block) {
    const buffer_reader_sptr input = first_input(block);
    return input ? is_fed_by_usrp(*input->buffer()->link()) : block.name() == "usrp_source";
}

bool has_backlog_upstream(const gr::block& block) {
    const buffer_reader_sptr input = first_input(block);
    return input && (is_quarter_full(*input) || has_backlog_upstream(*input->buffer()->link()));
}

} // namespace gr::pmod3d
