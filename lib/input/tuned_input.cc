#include "input/tuned_input.h"

namespace gr::pmod3d {

tuned_input::tuned_input(const sample_buffer& input, const input_rate& rate,
                         const corrections& wanted, int64_t first)
    : d_input(&input), d_iq_image(wanted.iq_image) {
    if (wanted.has_blanks())
        d_blanker.emplace(rate.samples_per_symbol, first);
    if (wanted.has_iq_imbalance())
        d_balanced.emplace().restart(first);
    if (rate.step() != 1 || wanted.offsets != branch_offsets{})
        d_tuner.emplace(rate, wanted.offsets, first, wanted.has_blanks());
}

void tuned_input::follow(int64_t end, bool is_last) {
    if (d_blanker)
        d_blanker->follow(d_input->window().until(end), is_last);
    if (d_balanced)
        balance(blanked().window().until(end).since(d_balanced->window().end));
    if (d_tuner)
        d_tuner->follow(cleaned().window().until(end));
}

void tuned_input::balance(const sample_window& unbalanced) {
    const size_t count = unbalanced.size();
    for (int branch = 0; branch < branches; ++branch) {
        const cfloat* in = unbalanced.samples.branch(branch);
        cfloat* out = d_balanced->room(branch, count);
        const auto re = float(d_iq_image[branch].real()), im = float(d_iq_image[branch].imag());
        for (size_t i = 0; i < count; ++i)
            out[i] = {(1 - re) * in[i].real() - im * in[i].imag(),
                      (1 + re) * in[i].imag() - im * in[i].real()};
    }
    d_balanced->commit(count);
}

void tuned_input::release_before(int64_t input_index, int64_t tuned_index) {
    if (d_blanker)
        d_blanker->output().release_before(input_index);
    if (d_balanced)
        d_balanced->release_before(input_index);
    if (d_tuner)
        d_tuner->output().release_before(tuned_index);
}

} // namespace gr::pmod3d
