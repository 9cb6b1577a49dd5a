#pragma once

#include <string>
#include <string_view>

#include "codec/bytes.h"
#include "codec/error.h"

namespace snhc::test {

inline Bytes text_bytes(std::string_view text) { return {text.begin(), text.end()}; }

/// The message of the DataError that `body` throws.
std::string data_error_of(const auto& body) {
  try {
    body();
  } catch (const DataError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace snhc::test
