#include "blocks/scheduler/upstream.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <boost/core/demangle.hpp>

#include <set>

namespace gr::pmod3d {
namespace {

/// Returns null for a source.
buffer_reader_sptr first_input(const gr::block& block) {
    const block_detail_sptr detail = block.detail();
    return detail && detail->ninputs() > 0 ? detail->input(0) : nullptr;
}

bool is_quarter_full(buffer_reader& reader) {
    const gr::thread::scoped_lock lock(*reader.mutex());
    return reader.items_available() > int(reader.buffer()->bufsize() / 4);
}

bool feeds(const gr::block& block, const std::string& name, std::set<const gr::block*>& visited) {
    const block_detail_sptr detail = block.detail();
    if (!detail || !visited.insert(&block).second)
        return false;
    for (int port = 0; port < detail->noutputs(); ++port) {
        const buffer_sptr output = detail->output(port);
        for (size_t i = 0; i < output->nreaders(); ++i) {
            const block_sptr reader = owner_of(*output->reader(i));
            if (reader && (reader->name() == name || feeds(*reader, name, visited)))
                return true;
        }
    }
    return false;
}

} // namespace

block_sptr block_before(const gr::block& block) {
    const buffer_reader_sptr input = first_input(block);
    return input ? owner_of(*input->buffer()) : nullptr;
}

std::vector<std::string> names_upstream(const gr::block& block, int port, const std::string& last) {
    std::vector<std::string> names;
    const block_detail_sptr detail = block.detail();
    block_sptr each = port < detail->ninputs() ? owner_of(*detail->input(port)->buffer()) : nullptr;
    for (; each; each = each->name() == last ? nullptr : block_before(*each))
        names.push_back(each->name());
    return names;
}

bool is_fed_by_radio(const gr::block& block) {
    if (const block_sptr before = block_before(block))
        return is_fed_by_radio(*before);
    static const std::set<std::string> names{"usrp_source", "device_source", "fmcomms2_source",
                                             "fmcomms5_source"};
    // gr-soapy's block is named just "source", as a user's block may be too, so its type identifies
    // it.
    return names.count(block.name()) > 0 ||
           boost::core::demangle(typeid(block).name()) == "gr::soapy::source_impl";
}

bool has_backlog_upstream(const gr::block& block) {
    const buffer_reader_sptr input = first_input(block);
    return input && (is_quarter_full(*input) || has_backlog_upstream(*input->buffer()->link()));
}

bool shares_source_with(const gr::block& block, const std::string& name) {
    if (const buffer_reader_sptr input = first_input(block))
        return shares_source_with(*input->buffer()->link(), name);
    std::set<const gr::block*> visited;
    return feeds(block, name, visited);
}

} // namespace gr::pmod3d
