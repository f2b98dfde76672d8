// The common behaviour of the blocks when their flowgraph is locked and unlocked, or stopped and
// started again.
#pragma once

#include "blocks/scheduler/unlock_repair.h"

namespace gr::pmod3d {

/// A block's implementation derives from restartable<Block>, where Block is its public class.
template <class Block>
class restartable : public Block {
public:
    bool check_topology(int inputs, int /*outputs*/) override {
        note_buffers(*this);
        allow_input_count(*this, inputs);
        return true;
    }

    bool start() override {
        if (!restore_buffers(*this))
            begin_stream();
        return true;
    }

protected:
    using Block::Block;

    /// Called at a start after which the items do not continue the previous stream. The block must
    /// discard any partly processed data.
    virtual void begin_stream() {}
};

} // namespace gr::pmod3d
