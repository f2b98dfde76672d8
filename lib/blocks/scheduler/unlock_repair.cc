#include "blocks/scheduler/unlock_repair.h"

#include "blocks/scheduler/upstream.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/constants.h>

#include <algorithm>
#include <list>
#include <mutex>
#include <set>

namespace gr::pmod3d {
namespace {

// These structs expose the buffers' protected positions. The public setters can move a position
// only together with its item count.
struct writer_access : buffer {
    static unsigned& position(buffer& of) { return of.*&writer_access::d_write_index; }
};
struct reader_access : buffer_reader {
    static unsigned& position(buffer_reader& of) { return of.*&reader_access::d_read_index; }
};

struct noted_input {
    std::weak_ptr<buffer_reader> reader;
    unsigned position = 0;
    /// What must be added to a tag's offset once the writer's and the reader's counts are both 0.
    unsigned tag_delay = 0;
};

struct noted_output {
    unsigned position;
    /// The offsets are relative to the write position. Those of items already written are negative,
    /// and wrap around as unsigned numbers.
    std::vector<tag_t> tags;
};

struct noted_block {
    std::weak_ptr<block_detail> detail;
    std::vector<noted_input> inputs;
    std::vector<noted_output> outputs;
    bool continues = false;
};

/// No stream reaches this offset, so no block sees a tag here, and only unlock() clears that tag.
constexpr uint64_t beyond_any_item = uint64_t(1) << 62;

/// Sets the reader's sample delay, which shifts tags to compensate for item counts that restarted
/// at 0 with samples still in the buffer. The delay must end at the next unlock(), even if no
/// pmod3d block is left in the flowgraph. So a hidden tag restores the old delay when unlock()
/// destroys that tag.
void delay_tags_until_unlock(const buffer_reader_sptr& reader, unsigned delay) {
    const auto undo = [weak = std::weak_ptr(reader), own = reader->sample_delay()](void*) {
        if (const buffer_reader_sptr alive = weak.lock())
            alive->declare_sample_delay(own);
    };
    tag_t keeper;
    keeper.offset = beyond_any_item;
    keeper.value = pmt::make_any(std::shared_ptr<void>(nullptr, undo));
    reader->buffer()->add_item_tag(keeper);
    reader->declare_sample_delay(delay);
}

noted_input note_input(const buffer_reader_sptr& reader) {
    if (!reader)
        return {};
    const uint64_t backlog = reader->buffer()->nitems_written() - reader->nitems_read();
    return {reader, reader_access::position(*reader), unsigned(reader->sample_delay() + backlog)};
}

noted_output note_output(buffer& output) {
    noted_output noted{writer_access::position(output), {}};
    for (auto entry = output.get_tags_begin(); entry != output.get_tags_end(); ++entry) {
        tag_t tag = entry->second;
        tag.offset -= output.nitems_written();
        if (entry->first != beyond_any_item && int64_t(tag.offset) >= -int64_t(output.bufsize()))
            noted.tags.push_back(tag);
    }
    return noted;
}

void restore_output(const noted_output& noted, buffer& output) {
    // The first call of space_available() prunes tags by the old item counts, so it must come
    // before the tags are restored.
    output.space_available();
    writer_access::position(output) = noted.position;
    for (size_t i = 0; i < output.nreaders(); ++i)
        reader_access::position(*output.reader(i)) = noted.position; // new readers stay here

    for (const tag_t& tag : noted.tags) {
        // Tag searches never go below offset 0. So a tag with a negative offset is stored under the
        // key 0, while the tag itself keeps its true offset.
        tag_t filed = tag;
        filed.offset = uint64_t(std::max<int64_t>(int64_t(tag.offset), 0));
        output.add_item_tag(filed);
        std::prev(output.get_tags_upper_bound(filed.offset))->second.offset = tag.offset;
    }
}

/// Returns the blocks that share a buffer with this one. A block that has since run in another
/// flowgraph is left out.
std::vector<block_detail_sptr> neighbours_of(block_detail& detail) {
    std::vector<block_detail_sptr> found;
    const auto add_if = [&](const block_sptr& block, auto is_attached) {
        if (block && block->detail() && is_attached(*block->detail()))
            found.push_back(block->detail());
    };
    for (int port = 0; port < detail.ninputs(); ++port) {
        if (!detail.input(port))
            continue;
        const buffer_sptr shared = detail.input(port)->buffer();
        add_if(owner_of(*shared), [&](block_detail& writer) {
            for (int other = 0; other < writer.noutputs(); ++other)
                if (writer.output(other) == shared)
                    return true;
            return false;
        });
    }
    for (int port = 0; port < detail.noutputs(); ++port) {
        const buffer_sptr shared = detail.output(port);
        for (size_t i = 0; i < shared->nreaders(); ++i) {
            add_if(owner_of(*shared->reader(i)), [&](block_detail& reader) {
                for (int other = 0; other < reader.ninputs(); ++other)
                    if (reader.input(other).get() == shared->reader(i))
                        return true;
                return false;
            });
        }
    }
    return found;
}

/// A snapshot of the buffer positions and tags of all blocks that streams connect to one block.
class noted_graph {
public:
    explicit noted_graph(const block_detail_sptr& first) {
        std::vector<block_detail_sptr> found{first};
        for (size_t i = 0; i < found.size(); ++i) {
            note(found[i]);
            for (const block_detail_sptr& neighbour : neighbours_of(*found[i]))
                if (std::find(found.begin(), found.end(), neighbour) == found.end())
                    found.push_back(neighbour);
        }
    }

    noted_block* find(const block_detail_sptr& detail) {
        for (noted_block& block : d_blocks)
            if (block.detail.lock() == detail)
                return &block;
        return nullptr;
    }

    bool is_gone() const {
        return std::all_of(d_blocks.begin(), d_blocks.end(),
                           [](const noted_block& block) { return block.detail.expired(); });
    }

    /// Only the first call does anything.
    void restore() {
        if (std::exchange(d_restored, true) || !stays_in_step())
            return;
        for_each_block([&](noted_block& block, block_detail& detail) {
            for (int port = 0; port < detail.noutputs(); ++port)
                restore_output(block.outputs[port], *detail.output(port));
            block.continues = count_readers(detail, true) > 0 ||
                              (detail.ninputs() > 0 && detail.input(0) != nullptr);
        });
        for_each_kept_reader([](const noted_input& noted, buffer_reader& reader) {
            reader_access::position(reader) = noted.position;
            delay_tags_until_unlock(noted.reader.lock(), noted.tag_delay);
        });
    }

private:
    void note(const block_detail_sptr& detail) {
        noted_block block{detail, {}, {}};
        for (int port = 0; port < detail->ninputs(); ++port)
            block.inputs.push_back(note_input(detail->input(port)));
        for (int port = 0; port < detail->noutputs(); ++port)
            block.outputs.push_back(note_output(*detail->output(port)));
        d_blocks.push_back(std::move(block));
    }

    template <class Visitor>
    void for_each_block(Visitor visit) {
        for (noted_block& block : d_blocks)
            if (const block_detail_sptr detail = block.detail.lock())
                visit(block, *detail);
    }

    template <class Visitor>
    void for_each_kept_reader(Visitor visit) {
        for (const noted_block& block : d_blocks)
            for (const noted_input& input : block.inputs)
                if (const buffer_reader_sptr reader = input.reader.lock())
                    visit(input, *reader);
    }

    /// Counts the readers of a block's outputs: those in the snapshot if `kept` is true, and the
    /// new ones otherwise.
    int count_readers(block_detail& detail, bool kept) {
        std::set<const buffer_reader*> old;
        for_each_kept_reader([&](const noted_input&, buffer_reader& r) { old.insert(&r); });
        int count = 0;
        for (int port = 0; port < detail.noutputs(); ++port)
            for (size_t i = 0; i < detail.output(port)->nreaders(); ++i)
                count += (old.count(detail.output(port)->reader(i)) > 0) == kept;
        return count;
    }

    /// Whether restoring keeps parallel streams aligned. That is so if blocks were only removed, or
    /// if all new readers are attached to one old block, whose outputs are aligned with each other.
    bool stays_in_step() {
        bool rewired = false;
        int blocks_with_new_readers = 0;
        for_each_block([&](const noted_block& block, block_detail& detail) {
            for (int port = 0; port < detail.ninputs(); ++port) {
                const buffer_reader_sptr now = detail.input(port);
                rewired |= now && now != block.inputs[port].reader.lock();
            }
            for (int port = 0; port < detail.noutputs(); ++port) {
                // Other kinds of buffer, such as a GPU's, have more state than a position.
                const auto mapping = detail.output(port)->get_mapping_type();
                rewired |= mapping != buffer_mapping_type::double_mapped;
            }
            blocks_with_new_readers += count_readers(detail, false) > 0;
        });
        return !rewired && !has_replaced_block() && blocks_with_new_readers <= 1;
    }

    /// Whether a reader that was kept has lost its writer from the snapshot, which
    /// allow_input_count() can cause.
    bool has_replaced_block() {
        bool orphaned = false;
        for_each_kept_reader([&](const noted_input&, buffer_reader& reader) {
            const block_sptr writer = owner_of(*reader.buffer());
            orphaned |= !writer || !find(writer->detail());
        });
        return orphaned;
    }

    std::vector<noted_block> d_blocks;
    bool d_restored = false;
};

/// Guards `graphs`. All blocks start at once, each in its own thread, and none does any work until
/// all have started.
std::mutex graphs_mutex;
std::list<noted_graph> graphs;

} // namespace

bool repairs_unlock(const std::array<std::string, 3>& version) {
    // The tests have run on the first and the last of these versions, and the source of unlock() is
    // the same in all of them.
    static const std::set<std::string> checked{"5", "6", "7", "8", "9", "10", "11", "12"};
    return version[0] == "3" && version[1] == "10" && checked.count(version[2]) > 0;
}

void note_buffers(gr::block& block) {
    const block_detail_sptr detail = block.detail();
    if (!detail || !repairs_unlock({major_version(), api_version(), minor_version()}))
        return;
    const std::lock_guard lock(graphs_mutex);
    graphs.remove_if([&](noted_graph& graph) { return graph.is_gone() || graph.find(detail); });
    graphs.emplace_front(detail);
}

bool restore_buffers(gr::block& block) {
    const std::lock_guard lock(graphs_mutex);
    for (noted_graph& graph : graphs) {
        if (noted_block* noted = graph.find(block.detail())) {
            graph.restore();
            // The answer holds for this start only.
            return std::exchange(noted->continues, false);
        }
    }
    return false;
}

void allow_input_count(gr::block& block, int inputs) {
    const block_detail_sptr old = block.detail();
    if (!old || old->ninputs() == inputs)
        return;
    const block_detail_sptr resized = make_block_detail(inputs, old->noutputs());
    for (int port = 0; port < std::min(inputs, old->ninputs()); ++port)
        resized->set_input(port, old->input(port));
    for (int port = 0; port < old->noutputs(); ++port)
        resized->set_output(port, old->output(port));

    const buffer_reader_sptr leaving = inputs < old->ninputs() ? old->input(inputs) : nullptr;
    if (!leaving)
        return block.set_detail(resized);

    // unlock() is about to clear the input that is being removed. The input must exist until then,
    // and must be gone right afterwards. So the block_detail is replaced in the deleter of that
    // input's reader.
    const std::weak_ptr<gr::block> owner = cast_to_block_sptr(block.to_basic_block());
    const auto swap_detail = [owner, leaving, resized, replaced = old.get()](buffer_reader*) {
        const block_sptr alive = owner.lock();
        if (alive && alive->detail().get() == replaced)
            alive->set_detail(resized);
    };
    old->set_input(inputs, buffer_reader_sptr(leaving.get(), swap_detail));
}

} // namespace gr::pmod3d
