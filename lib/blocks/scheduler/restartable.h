// What every block does when its flowgraph is locked and unlocked, or stopped and started again.
#pragma once

#include "blocks/scheduler/unlock_repair.h"

namespace gr::pmod3d {

/// Goes between a block's public class and its implementation.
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

    /// The next items do not follow on from the last, so whatever is half done must go.
    virtual void begin_stream() {}
};

} // namespace gr::pmod3d
