#include "blocks/modcod_messages.h"

#include "blocks/messages.h"

#include <algorithm>

namespace gr::pmod3d {
namespace {

bool apply_entry(modcod& choice, const std::string& key, const pmt::pmt_t& value) {
    if (key == "pilots")
        choice.set_pilots(read_text(value, key));
    else if (key == "for_snr" && pmt::is_null(value))
        choice.set_for_snr({});
    else if (key == "for_snr")
        choice.set_for_snr(read_real(value, key));
    else if (key == "code_rate" && pmt::is_number(value))
        choice.set(key, show(read_real(value, key)));
    else if (key == "scheme" || key == "mode" || key == "packing" || key == "code_rate")
        choice.set(key, read_text(value, key));
    else
        return false;
    return true;
}

} // namespace

bool apply_message(modcod& choice, const pmt::pmt_t& message) {
    auto entries = message_entries(message);
    // The result depends on the order of the keys, but a dictionary has no order. So the scheme is
    // always applied first, and for_snr last.
    std::stable_partition(entries.begin(), entries.end(),
                          [](const auto& entry) { return entry.first == "scheme"; });
    std::stable_partition(entries.begin(), entries.end(),
                          [](const auto& entry) { return entry.first != "for_snr"; });
    bool found = false;
    for (const auto& [key, value] : entries)
        found |= apply_entry(choice, key, value);
    return found;
}

} // namespace gr::pmod3d
