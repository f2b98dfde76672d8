// Helpers that read and build PMT messages. The readers throw std::invalid_argument if a value has
// the wrong form, and `key` names the value in that error.
#pragma once

#include "kernels/algebra.h"

#include <pmt/pmt.h>

#include <string>
#include <vector>

namespace gr::pmod3d {

/// The entries of a dictionary, of a (key . value) pair, or of a PDU's metadata.
std::vector<std::pair<std::string, pmt::pmt_t>> message_entries(const pmt::pmt_t& message);

double read_real(const pmt::pmt_t& value, const std::string& key);
std::string read_text(const pmt::pmt_t& value, const std::string& key);
/// Takes seconds, or a tuple or pair of whole seconds and a fraction. Returns the tuple that gr-uhd
/// takes.
pmt::pmt_t read_time(const pmt::pmt_t& value, const std::string& key);
/// Takes four numbers by rows, flat or nested.
matrix2 read_matrix(const pmt::pmt_t& value, const std::string& key);

/// Adds a key that the dictionary does not have yet. pmt::dict_add would search and copy the
/// dictionary for every key.
inline void prepend(pmt::pmt_t& dictionary, const std::string& key, const pmt::pmt_t& value) {
    dictionary = pmt::acons(pmt::mp(key), value, dictionary);
}

/// Returns the matrix by rows, as a c32vector.
pmt::pmt_t to_pmt(const matrix2& m);

} // namespace gr::pmod3d
