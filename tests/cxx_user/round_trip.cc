// Sends a text through the symbol blocks, frames and a noisy channel, and prints what arrives.

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/pmod3d/bit_merger.h>
#include <gnuradio/pmod3d/bit_splitter.h>
#include <gnuradio/pmod3d/dual_pol_channel.h>
#include <gnuradio/pmod3d/framer.h>
#include <gnuradio/pmod3d/joint_demodulator.h>
#include <gnuradio/pmod3d/modulator.h>
#include <gnuradio/pmod3d/synchronizer.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main() {
    using namespace gr::pmod3d;
    const std::string text = "over the sphere";
    const auto c = constellation::make(4, 8);
    const auto source = gr::blocks::vector_source_b::make({text.begin(), text.end()});
    const auto sink = gr::blocks::vector_sink_b::make();
    // This channel is made for bare symbols, so it must be told the energy of a framer's symbol:
    // two samples with a mean power of 0.185.
    const double symbol_energy = 2 * 0.185;
    const auto channel =
        dual_pol_channel::make(40, INFINITY, 0, 0, identity_matrix, 0, 0, symbol_energy);
    const std::vector<gr::basic_block_sptr> chain{
        bit_splitter::make(c), modulator::make(c),         framer::make(),     channel,
        synchronizer::make(),  joint_demodulator::make(c), bit_merger::make(c)};

    const auto top = gr::make_top_block("round_trip");
    top->connect(source, 0, chain.front(), 0);
    for (size_t n = 1; n < chain.size(); ++n)
        for (int port : {0, 1})
            top->connect(chain[n - 1], port, chain[n], port);
    top->connect(chain.back(), 0, sink, 0);
    top->run();

    const auto received = sink->data();
    std::cout << std::string(received.begin(), received.end()) << '\n';
}
