#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "codec/error.h"

namespace snhc {

constexpr std::size_t kMaxModelBytes = std::size_t{1} << 30;  ///< of all its files together
constexpr std::size_t kMaxModelVertices = 8'000'000;
constexpr std::size_t kMaxModelTriangles = 16'000'000;
constexpr std::size_t kMaxModelShifts = 32'000'000;   ///< of all morph targets together
constexpr std::size_t kMaxModelPixels = 300'000'000;  ///< of all pictures together
constexpr std::size_t kMaxModelNodes = 1'000'000;     ///< each use of a node counts
constexpr std::size_t kMaxModelNesting = 128;
constexpr std::size_t kMaxPolygonCorners = 1024;

inline void check_limit(std::size_t count, std::size_t most, std::string_view things) {
  if (count > most)
    throw DataError("a model may have at most " + std::to_string(most) + " " + std::string(things));
}

/// Puts `place` before the message of any Error that `work` throws.
template <typename Work>
auto naming_errors(const std::string& place, Work&& work) {
  try {
    return work();
  } catch (const ResourceError& error) {
    throw ResourceError(place + ": " + error.what());
  } catch (const DataError& error) {
    throw DataError(place + ": " + error.what());
  }
}

}  // namespace snhc
