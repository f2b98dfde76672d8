#include "blocks/format_choice.h"

#include "blocks/messages.h"
#include "modem/thresholds.h"

#include <algorithm>

namespace gr::pmod3d {

namespace {

constexpr size_t usual_length = 1000;

/// A received frame's figures may come back as a command. What they say of a custom
/// constellation, or of a scheme's lack of a packing, then changes nothing.
void set_name(frame_format& format, const std::string& key, const std::string& name) {
    const bool is_custom = format.scheme == scheme_kind::custom;
    if (key == "code_rate")
        format.rate = code_rate::named(name);
    else if (key == "scheme" && name != format.scheme_name())
        format.scheme = read_scheme(name);
    else if (key == "packing" && name != format.packing_name())
        format.packing = read_packing(name);
    else if (key == "mode" && !(is_custom && name == format.mode()))
        format.set_mode(name);
}

} // namespace

template <class Change>
void format_choice::change_format(Change change) {
    frame_format changed = d_snr_db ? fastest_format(*d_snr_db, usual_length) : d_format;
    changed.pilots = d_format.pilots;
    change(changed);
    d_format = changed;
    d_snr_db.reset();
}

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
    if (key == "scheme" || key == "mode" || key == "packing" || key == "code_rate") {
        const bool is_number = key == "code_rate" && pmt::is_number(value);
        const std::string name = is_number ? show(read_real(value, key)) : read_text(value, key);
        change_format([&](frame_format& format) { set_name(format, key, name); });
        return true;
    }
    return false;
}

void format_choice::set_constellation(const constellation::sptr& c) {
    change_format([&](frame_format& format) { format.set_constellation(c); });
}

bool format_choice::set_all(const pmt::pmt_t& message) {
    auto entries = message_entries(message);
    // A dictionary has no order, so the scheme always comes first, and for_snr comes last and wins.
    std::stable_partition(entries.begin(), entries.end(),
                          [](const auto& entry) { return entry.first == "scheme"; });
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
