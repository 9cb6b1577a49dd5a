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

/// Keeps the work of reading a model in proportion to its files. Without it a few bytes could ask
/// for any amount, by using one thing again and again. A step is about the handling of one number.
class WorkBudget {
 public:
  static constexpr std::size_t kFreeSteps = 4'000'000;
  static constexpr std::size_t kStepsPerByte = 64;
  /// What a part of the model costs beside its numbers, and so does the search for a file.
  static constexpr std::size_t kStepsOfPart = 200;

  void add_file(std::size_t bytes) { left_ += kStepsPerByte * bytes; }
  /// Call it before the work. Throws DataError if too few are left.
  void spend(std::size_t steps) {
    if (steps > left_) {
      throw DataError("it claims or repeats far more than its files hold: a model may use " +
                      std::to_string(kFreeSteps) + " numbers, and " +
                      std::to_string(kStepsPerByte) + " more for each byte");
    }
    left_ -= steps;
  }

 private:
  std::size_t left_ = kFreeSteps;
};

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
