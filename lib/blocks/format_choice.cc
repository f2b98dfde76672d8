#include "blocks/format_choice.h"

#include "blocks/messages.h"
#include "modem/thresholds.h"

#include <algorithm>

namespace gr::pmod3d {

constexpr size_t usual_length = 1000;

bool format_choice::set(const std::string& key, const pmt::pmt_t& value) {
    if (key == "pilots") {
        d_format.set_pilots(read_text(value, key));
        return true;
    }
    if (key == "for_snr" && pmt::is_null(value)) {
        d_snr_db.reset();
        return true;
    }
    if (key == "for_snr") {
        const double snr_db = read_real(value, key);
        require_usable_snr(snr_db);
        d_snr_db = snr_db;
        return true;
    }
    frame_format changed = d_snr_db ? fastest_format(*d_snr_db, usual_length) : d_format;
    changed.pilots = d_format.pilots;
    if (key == "mode")
        changed.set_mode(read_text(value, key));
    else if (key == "packing")
        changed.packing = read_packing(read_text(value, key));
    else if (key == "code_rate")
        changed.rate = code_rate::named(read_text(value, key));
    else
        return false;
    d_format = changed;
    d_snr_db.reset();
    return true;
}

bool format_choice::set_all(const pmt::pmt_t& message) {
    auto entries = message_entries(message);
    // A dictionary has no order, so for_snr always comes last and wins.
    std::stable_partition(entries.begin(), entries.end(),
                          [](const auto& entry) { return entry.first != "for_snr"; });
    bool found = false;
    for (const auto& [key, value] : entries)
        found |= set(key, value);
    return found;
}

void format_choice::require_exists() const {
    if (!d_snr_db)
        d_format.require_exists();
}

frame_format format_choice::format_for(size_t length) const {
    require_exists();
    frame_format format = d_format;
    format.set_length(length);
    if (!d_snr_db)
        return format;
    frame_format fastest = fastest_format(*d_snr_db, length);
    if (format.pilots == pilot_pattern::dense)
        fastest.pilots = pilot_pattern::dense;
    return fastest;
}

} // namespace gr::pmod3d
