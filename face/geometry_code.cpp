#include "face/geometry_code.h"

#include <bit>
#include <cmath>
#include <numeric>

#include "codec/error.h"
#include "codec/face_envelope.h"
#include "codec/integer_list.h"

namespace snhc {
namespace {

constexpr float kLargestSingle = 1e9F;
constexpr int kMostSteps = 1 << 24;
constexpr float kShiftSteps = 1024;

int to_steps(float value, float step) {
  if (!(std::abs(value / step) <= kMostSteps)) {
    throw DataError("the head has a number that is too large for a stream, or is not a number");
  }
  return static_cast<int>(std::lround(value / step));
}

/// Codes each corner as its place among the latest vertices, or else by its distance from the last
/// one that was not among them.
class CornerModel {
 public:
  template <class Coder>
  std::int64_t code(Coder& coder, int corner, std::int64_t vertex) {
    auto* const found = std::ranges::find(latest_, vertex);
    const std::int64_t place = found == latest_.end() ? 0 : found - latest_.begin() + 1;
    const std::int64_t coded =
        places_[corner][std::min<std::int64_t>(last_place_, 3)].code_magnitude(coder, place);
    if (coded > kLatest) return -1;
    if (coded == 0) last_new_ += jumps_.code(coder, vertex - last_new_);
    vertex = coded == 0 ? last_new_ : latest_[coded - 1];
    std::shift_right(latest_.begin(), latest_.begin() + (coded == 0 ? kLatest : coded), 1);
    latest_[0] = vertex;
    last_place_ = coded;
    return vertex;
  }

 private:
  static constexpr int kLatest = 15;

  std::array<std::int64_t, kLatest> latest_{};
  std::array<std::array<AdaptiveInteger, 4>, 3> places_;
  AdaptiveInteger jumps_;
  std::int64_t last_place_ = 0;
  std::int64_t last_new_ = 0;
};

/// The third corner of the latest triangle on an edge. It keeps only the edges that are asked for:
/// those across from a vertex's first use. A hash table of all would outgrow the processor's cache.
class OppositeCorners {
 public:
  OppositeCorners(int vertex_count, std::span<const Triangle> triangles)
      : starts_(vertex_count + 1) {
    std::vector<bool> is_used(vertex_count);
    for (const Triangle& corners : triangles) {
      for (int corner = 0; corner < 3; ++corner) {
        if (is_used[corners[corner]]) continue;
        is_used[corners[corner]] = true;
        edges_.push_back({corners[(corner + 2) % 3], corners[(corner + 1) % 3]});
        ++starts_[edges_.back().from + 1];
      }
    }
    std::ranges::sort(edges_, {}, [](const Edge& edge) { return std::pair(edge.from, edge.to); });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  /// Null for an edge that is not kept, and -1 before its first triangle.
  int* find(int from, int to) {
    const auto end = edges_.begin() + starts_[from + 1];
    const auto found =
        std::ranges::lower_bound(edges_.begin() + starts_[from], end, to, {}, &Edge::to);
    return found != end && found->to == to ? &found->opposite : nullptr;
  }
  void note(int from, int to, int opposite) {
    if (int* kept = find(from, to)) *kept = opposite;
  }

 private:
  struct Edge {
    int from;
    int to;
    int opposite = -1;
  };

  std::vector<Edge> edges_;
  std::vector<int> starts_;  ///< of each vertex's edges
};

}  // namespace

std::size_t room_after(const ByteWriter& writer, std::size_t least) {
  constexpr std::size_t kRoomForTables = 1 << 17;  // a FIT table and a basis travel with the head
  if (writer.size() + least + kRoomForTables > kMaxHeadSize) {
    throw DataError("the head needs " + std::to_string((writer.size() + least) >> 10) +
                    " KiB, and a stream has room for " +
                    std::to_string((kMaxHeadSize - kRoomForTables) >> 10));
  }
  return kMaxHeadSize - kRoomForTables - writer.size();
}

void write_single(float value, ByteWriter& writer) {
  if (!(std::abs(value) <= kLargestSingle)) {
    throw DataError("the head has a number that is too large for a stream, or is not a number");
  }
  for (int shift = 0; shift < 32; shift += 8)
    writer.byte(std::bit_cast<std::uint32_t>(value) >> shift & 0xFFU);
}

float read_single(ByteReader& reader) {
  std::uint32_t bits = 0;
  for (int shift = 0; shift < 32; shift += 8) bits |= std::uint32_t{reader.byte()} << shift;
  const auto value = std::bit_cast<float>(bits);
  if (!(std::abs(value) <= kLargestSingle)) reader.fail("has a number out of range");
  return value;
}

void write_singles(const Vec3& value, ByteWriter& writer) {
  for (const float each : value) write_single(each, writer);
}

Vec3 read_singles(ByteReader& reader) {
  Vec3 value;
  for (float& each : value) each = read_single(reader);
  return value;
}

void write_series(std::span<const int> values, ByteWriter& writer) {
  std::vector<std::int32_t> differences(values.size());
  std::adjacent_difference(values.begin(), values.end(), differences.begin());
  writer.block(pack_integers(differences));
}

std::vector<int> read_series(ByteReader& reader, int count, int most, std::string_view field) {
  std::vector<int> values = unpack_integers(reader.block(), count);
  std::int64_t sum = 0;
  for (int& value : values) {
    sum += value;
    if (sum < 0 || sum > most) reader.fail("gives " + std::string(field) + " out of range");
    value = static_cast<int>(sum);
  }
  return values;
}

MeshCode::MeshCode(int vertex_count, std::vector<Triangle> triangles)
    : triangles_(std::move(triangles)) {
  if (vertex_count > kMaxCodedVertices || triangles_.size() > kMaxCodedTriangles) {
    throw DataError("a mesh of " + std::to_string(vertex_count) + " vertices and " +
                    std::to_string(triangles_.size()) + " triangles is too large for a stream");
  }
  std::vector<bool> is_known(vertex_count);
  OppositeCorners opposite(vertex_count, triangles_);
  const auto visit = [&](int vertex, int a, int b) {
    if (is_known[vertex]) return;
    const int last = order_.empty() ? vertex_count : order_.back().vertex;
    const int near = is_known[a] ? a : is_known[b] ? b : last;
    const int* across = opposite.find(b, a);
    order_.push_back(across != nullptr && *across >= 0 ? Visit{vertex, a, b, *across}
                                                       : Visit{vertex, near, near, near});
    is_known[vertex] = true;
  };
  for (const auto& [a, b, c] : triangles_) {
    visit(a, b, c);
    visit(b, c, a);
    visit(c, a, b);
    opposite.note(a, b, c);
    opposite.note(b, c, a);
    opposite.note(c, a, b);
  }
  for (int vertex = 0; vertex < vertex_count; ++vertex) visit(vertex, vertex, vertex);
}

void MeshCode::write(ByteWriter& writer) const {
  writer.varint(vertex_count());
  writer.varint(triangles_.size());
  RangeEncoder encoder;
  CornerModel model;
  for (const Triangle& triangle : triangles_) {
    for (int corner = 0; corner < 3; ++corner) model.code(encoder, corner, triangle[corner]);
  }
  writer.block(encoder.finish());
}

MeshCode MeshCode::read(ByteReader& reader) {
  const int vertex_count = reader.varint_in(3, kMaxCodedVertices, "its number of vertices");
  const int count = reader.varint_in(1, kMaxCodedTriangles, "its number of triangles");
  const ByteSpan code = reader.block();
  RangeDecoder decoder(code);
  CornerModel model;
  std::vector<Triangle> triangles;
  while (std::ssize(triangles) < count && !decoder.is_exhausted()) {
    Triangle& triangle = triangles.emplace_back();
    for (int corner = 0; corner < 3; ++corner) {
      const std::int64_t vertex = model.code(decoder, corner, 0);
      if (vertex < 0 || vertex >= vertex_count) reader.fail("has a triangle's corner out of range");
      triangle[corner] = static_cast<int>(vertex);
    }
  }
  if (decoder.length() != code.size()) reader.fail("has damaged triangles");
  return {vertex_count, std::move(triangles)};
}

std::vector<int> MeshCode::all_ranks() const {
  std::vector<int> ranks(order_.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  return ranks;
}

void MeshCode::write_steps(std::span<const int> ranks, std::span<const int> steps,
                           ByteWriter& writer) const {
  std::vector<std::int32_t> residuals;
  for (const int rank : ranks) {
    const auto [vertex, a, b, c] = order_[rank];
    residuals.push_back(steps[vertex] - (steps[a] + steps[b] - steps[c]));
  }
  writer.block(pack_integers(residuals));
}

std::vector<int> MeshCode::read_steps(std::span<const int> ranks, ByteReader& reader) const {
  const std::vector<std::int32_t> residuals = unpack_integers(reader.block(), ranks.size());
  std::vector<int> steps(order_.size() + 1);
  for (auto residual = residuals.begin(); const int rank : ranks) {
    const auto [vertex, a, b, c] = order_[rank];
    const std::int64_t value = std::int64_t{*residual++} + steps[a] + steps[b] - steps[c];
    if (std::abs(value) > kMostSteps) reader.fail("gives a vertex a value out of range");
    steps[vertex] = static_cast<int>(value);
  }
  return steps;
}

void MeshCode::write_values(std::span<const float> values, float step, ByteWriter& writer) const {
  std::vector<int> steps(order_.size() + 1);
  std::ranges::transform(values, steps.begin(), [&](float value) { return to_steps(value, step); });
  write_steps(all_ranks(), steps, writer);
}

std::vector<float> MeshCode::read_values(float step, ByteReader& reader) const {
  const std::vector<int> steps = read_steps(all_ranks(), reader);
  std::vector<float> values(order_.size());
  for (std::size_t vertex = 0; vertex < values.size(); ++vertex)
    values[vertex] = step * static_cast<float>(steps[vertex]);
  return values;
}

void MeshCode::write_positions(std::span<const Vec3> positions, ByteWriter& writer) const {
  std::vector<float> values(positions.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(positions, values.begin(), [&](const Vec3& at) { return at[axis]; });
    write_values(values, kPositionStep, writer);
  }
}

std::vector<Vec3> MeshCode::read_positions(ByteReader& reader) const {
  std::vector<Vec3> positions(order_.size());
  for (int axis = 0; axis < 3; ++axis) {
    for (auto position = positions.begin(); const float value : read_values(kPositionStep, reader))
      (*position++)[axis] = value;
  }
  return positions;
}

void MeshCode::write_shifts(std::span<const VertexShift> shifts, ByteWriter& writer) const {
  std::vector<Vec3> sums(order_.size(), Vec3::Zero());
  float largest = 0;
  for (const auto& [vertex, shift] : shifts) {
    sums[vertex] += shift;
    largest = std::max(largest, sums[vertex].cwiseAbs().maxCoeff());
  }
  const float step = std::max(largest / kShiftSteps, std::numeric_limits<float>::min());
  std::vector<int> ranks = all_ranks();
  std::erase_if(
      ranks, [&](int rank) { return sums[order_[rank].vertex].cwiseAbs().maxCoeff() < step / 2; });
  writer.varint(ranks.size());
  if (ranks.empty()) return;
  write_single(step, writer);
  std::vector<int> passed_over = ranks;
  for (int index = 0; int& count : passed_over) count -= index++;
  write_series(passed_over, writer);
  std::vector<int> steps(order_.size() + 1);
  for (int axis = 0; axis < 3; ++axis) {
    for (const int rank : ranks)
      steps[order_[rank].vertex] = to_steps(sums[order_[rank].vertex][axis], step);
    write_steps(ranks, steps, writer);
  }
}

std::vector<VertexShift> MeshCode::read_shifts(ByteReader& reader, int& allowance) const {
  const int count = reader.varint_in(0, std::min(allowance, vertex_count()), "a number of shifts");
  if (count == 0) return {};
  allowance -= count;
  const float step = read_single(reader);
  std::vector<int> ranks = read_series(reader, count, vertex_count() - count, "a shift's vertex");
  if (!std::ranges::is_sorted(ranks)) reader.fail("has shifts out of order");
  for (int index = 0; int& rank : ranks) rank += index++;
  std::vector<VertexShift> shifts(count);
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<int> steps = read_steps(ranks, reader);
    for (int index = 0; index < count; ++index) {
      const int vertex = shifts[index].vertex = order_[ranks[index]].vertex;
      shifts[index].shift[axis] = step * static_cast<float>(steps[vertex]);
    }
  }
  return shifts;
}

}  // namespace snhc
