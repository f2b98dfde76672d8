#include "modem/modcod.h"

#include "modem/thresholds.h"

#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr size_t usual_length = 1000;

/// Applies one named setting. A received frame's metrics may be sent back as a command. So the
/// names that they report for a custom constellation, and the packing "none" of other schemes, are
/// accepted and change nothing.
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

[[noreturn]] void refuse_with_for_snr(const std::string& what) {
    throw std::invalid_argument("`for_snr` chooses the MODCOD, so it cannot take " + what);
}

void refuse_conflicts(const modcod_settings& s) {
    const bool is_rival = read_scheme(s.scheme) != scheme_kind::pmod;
    if (s.for_snr) {
        if (s.points)
            refuse_with_for_snr("a `constellation`");
        for (const auto& [name, value] :
             {std::pair("`mode`", s.mode), {"`packing`", s.packing}, {"`code_rate`", s.code_rate}})
            if (value != "auto")
                refuse_with_for_snr(name);
    }
    // "paper" does not count as a choice, because callers pass it as a placeholder among positional
    // arguments. Nor does "none", which the receiver reports for the other schemes.
    const bool has_packing = s.packing != "auto" && s.packing != "paper" && s.packing != "none";
    if (s.points && (is_rival || (has_packing && s.packing != s.points->packing())))
        throw std::invalid_argument("a `constellation` gives the points, so it cannot take " +
                                    std::string(is_rival ? "`scheme`" : "`packing`"));
    if (is_rival && has_packing)
        throw std::invalid_argument("only 3d-pmod has packings, so `scheme` " + s.scheme +
                                    " cannot take one");
}

frame_format format_of(const modcod_settings& s) {
    refuse_conflicts(s);
    const std::string packing = s.packing == "auto" || s.points ? "paper" : s.packing;
    const std::string usual_mode = packing == "coded" ? "16x4" : "4x8";
    frame_format format =
        frame_format::named(s.mode == "auto" ? usual_mode : s.mode, packing,
                            s.code_rate == "auto" ? "3/4" : s.code_rate, s.pilots, s.scheme);
    if (s.points)
        format.set_constellation(s.points);
    return format;
}

} // namespace

modcod::modcod(const modcod_settings& settings) : d_format(format_of(settings)) {
    set_for_snr(settings.for_snr);
}

template <class Change>
void modcod::change_format(Change change) {
    frame_format changed = d_snr_db ? fastest_modcod(*d_snr_db, usual_length) : d_format;
    changed.pilots = d_format.pilots;
    change(changed);
    d_format = changed;
    d_snr_db.reset();
}

void modcod::set(const std::string& key, const std::string& name) {
    change_format([&](frame_format& format) { set_name(format, key, name); });
}

void modcod::set_for_snr(std::optional<double> snr_db) {
    if (snr_db && d_format.scheme == scheme_kind::custom)
        refuse_with_for_snr("a `constellation`");
    if (snr_db && !d_format.is_pmod())
        refuse_with_for_snr("`scheme` " + d_format.scheme_name());
    if (snr_db)
        require_usable_snr(*snr_db);
    d_snr_db = snr_db;
}

void modcod::set_constellation(const constellation::sptr& c) {
    change_format([&](frame_format& format) { format.set_constellation(c); });
}

void modcod::require_exists() const {
    if (!d_snr_db)
        d_format.require_exists();
}

frame_format modcod::format_for(size_t length) const {
    require_exists();
    frame_format format = d_format;
    format.set_length(length);
    if (!d_snr_db)
        return format;
    frame_format fastest = fastest_modcod(*d_snr_db, length);
    if (format.pilots == pilot_pattern::dense)
        fastest.pilots = pilot_pattern::dense;
    return fastest;
}

} // namespace gr::pmod3d
