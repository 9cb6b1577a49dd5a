#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "codec/bytes.h"
#include "face/rig.h"
#include "mesh2d/mesh.h"

/// The pieces that face definitions code their meshes with. See docs/formats/head.md. Readers throw
/// DataError on damage, and writers on what a reader would refuse.
namespace snhc {

constexpr int kMaxCodedVertices = 1 << 20;
constexpr int kMaxCodedTriangles = 1 << 21;
/// The step of positions, in centimetres.
constexpr float kPositionStep = 1.0F / 256;

/// The bytes that a head may still take. Throws DataError if they are fewer than `least`.
std::size_t room_after(const ByteWriter& writer, std::size_t least);

/// A finite IEEE single within ±10^9, lowest byte first.
void write_single(float value, ByteWriter& writer);
float read_single(ByteReader& reader);
void write_singles(const Vec3& value, ByteWriter& writer);
Vec3 read_singles(ByteReader& reader);

/// Numbers that mostly repeat or count up, each as its difference from the one before.
void write_series(std::span<const int> values, ByteWriter& writer);
/// Each must lie in 0..`most`; `field` names one that does not.
std::vector<int> read_series(ByteReader& reader, int count, int most, std::string_view field);

/// A mesh's triangles, and by them the code of any value that its vertices have.
class MeshCode {
 public:
  MeshCode(int vertex_count, std::vector<Triangle> triangles);
  static MeshCode read(ByteReader& reader);
  void write(ByteWriter& writer) const;

  [[nodiscard]] int vertex_count() const { return static_cast<int>(order_.size()); }
  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }

  /// One number for each vertex, in multiples of `step`.
  void write_values(std::span<const float> values, float step, ByteWriter& writer) const;
  std::vector<float> read_values(float step, ByteReader& reader) const;
  void write_positions(std::span<const Vec3> positions, ByteWriter& writer) const;
  std::vector<Vec3> read_positions(ByteReader& reader) const;

  /// Shifts of some vertices, to a 2048th of the largest.
  void write_shifts(std::span<const VertexShift> shifts, ByteWriter& writer) const;
  /// Takes their number from `allowance`, which bounds the memory that a head can claim.
  std::vector<VertexShift> read_shifts(ByteReader& reader, int& allowance) const;

 private:
  /// A vertex, and the earlier ones whose values a + b - c predict its own. vertex_count() stands
  /// for a value of 0.
  struct Visit {
    int vertex;
    int a;
    int b;
    int c;
  };

  /// `ranks` ascend in `order_`. `steps` is by vertex, and 0 for all others.
  void write_steps(std::span<const int> ranks, std::span<const int> steps,
                   ByteWriter& writer) const;
  std::vector<int> read_steps(std::span<const int> ranks, ByteReader& reader) const;
  [[nodiscard]] std::vector<int> all_ranks() const;

  std::vector<Triangle> triangles_;
  std::vector<Visit> order_;
};

}  // namespace snhc
