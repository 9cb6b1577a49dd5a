#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/warnings.h"
#include "mesh2d/iso_mesh_encoder.h"
#include "mesh2d/mesh_model.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {

constexpr int kMaxMeshPrecision = 8;

struct MeshEncoderOptions {
  MeshSyntax syntax = MeshSyntax::extended;
  bool texture = true;
  /// Nodes are rounded to 2^-precision pixel: 0 to kMaxMeshPrecision. The iso syntax always has 1.
  int precision = 3;
  int key_interval = 250;  ///< frames; 0 for no regular keys
};

/// Codes a mesh track in either syntax, with no delay.
class MeshEncoder {
 public:
  MeshEncoder(const TrackInfo& track, const MeshEncoderOptions& options);

  /// A change makes the next frame a key.
  void set_track(const TrackInfo& track);
  void set_key_interval(int frames) { options_.key_interval = frames; }
  /// Makes the next frame a key. With `all_headers` the texture is sent again.
  void force_key(bool all_headers);
  /// So many frames are missing before the next. Only the iso syntax says so.
  void skip_frames(std::uint64_t count) { iso_.skip_frames(count); }

  /// The frame's packet, followed by more if it is too large for one. Throws DataError if the frame
  /// is unsound, or the iso syntax has no way to code it.
  [[nodiscard]] std::vector<Packet> encode(const MeshFrame& frame);
  /// What was not carried. Each kind of loss is told once.
  [[nodiscard]] std::vector<std::string> take_warnings() { return warnings_.take(); }

 private:
  MeshUnit extended_unit(const MeshFrame& frame, bool key);
  MeshUnit key_unit(const MeshFrame& frame, const MeshState& state);
  MeshState rounded(const MeshFrame& frame);

  TrackInfo track_;
  MeshEncoderOptions options_;
  std::shared_ptr<const Topology> topology_;  ///< as it was given
  MeshFrame textured_key_;                    ///< the latest that had a texture
  std::optional<MeshModel> model_;
  IsoMeshEncoder iso_;
  std::uint32_t frame_count_ = 0;
  std::optional<std::uint32_t> texture_key_;  ///< the number of the key that last sent a texture
  std::int64_t frames_since_key_ = 0;
  bool owes_key_ = true;
  bool owes_texture_ = false;
  Warnings warnings_;
};

}  // namespace snhc
