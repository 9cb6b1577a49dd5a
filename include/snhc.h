/* The buffers of the snhc GStreamer plugin, for applications that read or write them.
 * There is no library to link. SPDX-License-Identifier: MIT
 *
 * A video/x-fap buffer holds one frame: an SnhcFapFrame, then any number of chunks. Numbers are in
 * the machine's byte order. To open the jaw:
 *
 *     SnhcFapFrame frame;
 *     snhc_fap_frame_init(&frame);
 *     snhc_fap_frame_set(&frame, 3, 400);
 *     GstBuffer* buffer = gst_buffer_new_memdup(&frame, sizeof frame);
 *
 * To read a frame:
 *
 *     gsize size = gst_buffer_extract(buffer, 0, &frame, sizeof frame);
 *     if (size == sizeof frame && snhc_fap_frame_is_valid(&frame)) use(frame.values[3]);
 *
 * A video/x-mesh2d buffer holds one frame too: an SnhcMeshFrame, its nodes, then the chunks.
 */
#ifndef SNHC_H
#define SNHC_H

/* NOLINTBEGIN: this is C. */
#include <stdint.h>
#include <string.h>

/* The caps may give the source video's width, height, framerate, pixel-aspect-ratio and
 * colorimetry, with the types that they have in video/x-raw. */
#define SNHC_FAP_MEDIA_TYPE "video/x-fap"

#define SNHC_FAP_MAGIC "SFAP"
#define SNHC_FAP_VERSION 1
#define SNHC_FAP_COUNT 68

/* A flag: no face is seen. The values are those of the last frame that had one. */
#define SNHC_FAP_NO_FACE 1u

/* FAP 1. */
typedef struct SnhcViseme {
  uint8_t select1; /* 0 to 14 */
  uint8_t select2; /* 0 to 14 */
  uint8_t blend;   /* 0 to 63: the first viseme has the weight blend/63 */
  uint8_t define;  /* 0 or 1 */
} SnhcViseme;

/* FAP 2. */
typedef struct SnhcExpression {
  uint8_t select1;    /* 0 to 6 */
  uint8_t intensity1; /* 0 to 63 */
  uint8_t select2;    /* 0 to 6 */
  uint8_t intensity2; /* 0 to 63 */
  uint8_t init_face;  /* 0 or 1 */
  uint8_t define;     /* 0 or 1 */
} SnhcExpression;

/* 436 bytes, with no padding. The arrays are indexed by MPEG-4's FAP number. */
typedef struct SnhcFapFrame {
  char magic[4];    /* SNHC_FAP_MAGIC, with no terminator */
  uint16_t version; /* SNHC_FAP_VERSION */
  uint16_t flags;   /* 0 or SNHC_FAP_NO_FACE */
  uint32_t size;    /* in bytes, of this struct and its chunks */
  /* FAPs 3 to 68, relative to the neutral face: 1/1024 of the FAP's distance on that face, or
   * 0.00001 radians. Left and right are the subject's. Entries 0 to 2 are unused. */
  int32_t values[SNHC_FAP_COUNT + 1];
  SnhcViseme viseme;
  SnhcExpression expression;
  uint8_t sent[SNHC_FAP_COUNT + 1]; /* 1 if the frame gives that FAP, else 0. Entry 0 is unused. */
  /* A FAP that is not sent keeps its last value, unless this is 1: from then on the player
   * estimates it, as it does one that was never sent. */
  uint8_t released[SNHC_FAP_COUNT + 1];
} SnhcFapFrame;

/* Starts a chunk. `size` bytes follow, then zeros up to a multiple of 4. A tag comes at most once
 * in a frame. Skip the chunks that you do not know, and keep them when you change a frame. */
typedef struct SnhcChunk {
  char tag[4];
  uint32_t size;
} SnhcChunk;

/* int32_t values that a picture needs beside FAPs, such as the head's place and the light. The
 * head gives them their meaning. */
#define SNHC_CHUNK_SCENE "SCEN"
/* A coded head, on the first frame that it draws and again after a flush. It holds until the next
 * one. */
#define SNHC_CHUNK_HEAD "HEAD"
/* Advice to the encoder on how errors harm the picture: n * n floats (a symmetric matrix, row by
 * row), then n ascending uint16_t channels. FAP f is channel f - 3, scene value i is 66 + i. */
#define SNHC_CHUNK_SENSITIVITY "SENS"
/* Changes to the pictures that the head is drawn from: a byte that is 1 if all earlier changes are
 * undone first and else 0, then their code. Each builds on those before it, so drop all or none. */
#define SNHC_CHUNK_RETOUCH "RTCH"
/* From the tracker: a float from 0 to 1, how far the FAPs can be trusted. */
#define SNHC_CHUNK_CONFIDENCE "CONF"
/* From the tracker with method=pbvd: a float for each of its units, in their order. */
#define SNHC_CHUNK_INTENSITIES "UNIT"

/* Makes a frame that has a face, no FAP and no chunk. */
static inline void snhc_fap_frame_init(SnhcFapFrame* frame) {
  memset(frame, 0, sizeof *frame);
  memcpy(frame->magic, SNHC_FAP_MAGIC, sizeof frame->magic);
  frame->version = SNHC_FAP_VERSION;
  frame->size = sizeof *frame;
}

/* Whether the frame has the layout that this header describes. */
static inline int snhc_fap_frame_is_valid(const SnhcFapFrame* frame) {
  return memcmp(frame->magic, SNHC_FAP_MAGIC, sizeof frame->magic) == 0 &&
         frame->version == SNHC_FAP_VERSION && frame->size >= sizeof *frame;
}

/* `number` is 3 to 68. */
static inline void snhc_fap_frame_set(SnhcFapFrame* frame, int number, int32_t value) {
  frame->sent[number] = 1;
  frame->values[number] = value;
}

/* The caps are like those of video/x-fap. */
#define SNHC_MESH_MEDIA_TYPE "video/x-mesh2d"

#define SNHC_MESH_MAGIC "SM2D"
#define SNHC_MESH_VERSION 1
#define SNHC_MESH_MAX_NODES 16384
#define SNHC_MESH_MAX_TRIANGLES 32768
/* No coordinate is further than this from 0. */
#define SNHC_MESH_MAX_COORDINATE 65536

/* Pixels. (0, 0) is the top-left corner of the top-left pixel, and y points down. */
typedef struct SnhcPoint {
  float x;
  float y;
} SnhcPoint;

/* 16 bytes, followed by `node_count` SnhcPoints and then by the chunks. */
typedef struct SnhcMeshFrame {
  char magic[4];    /* SNHC_MESH_MAGIC, with no terminator */
  uint16_t version; /* SNHC_MESH_VERSION */
  uint16_t flags;   /* 0 */
  uint32_t size;    /* in bytes, of this struct, its nodes and its chunks */
  /* 0 while the object is lost. It changes otherwise only on a key frame. */
  uint32_t node_count;
} SnhcMeshFrame;

/* A uniform mesh, whose nodes are in raster order. */
typedef struct SnhcMeshGrid {
  uint32_t columns; /* of nodes */
  uint32_t rows;
  uint32_t split; /* MPEG-4's code for how the cells are cut, 0 to 3 */
} SnhcMeshGrid;

/* The window of the frame that a texture shows, and the texture's own size. */
typedef struct SnhcMeshTexture {
  uint32_t left; /* even */
  uint32_t top;  /* even */
  uint32_t window_width;
  uint32_t window_height;
  uint32_t width;
  uint32_t height;
} SnhcMeshTexture;

/* Three uint32_t node indices for each triangle, clockwise as seen. This chunk makes a key frame.
 * The first frame that has nodes must be one, and so must the first after a flush. */
#define SNHC_CHUNK_TRIANGLES "TRIS"
/* On key frames: an SnhcPoint for each node, where it was in the object's first frame. Without this
 * chunk the origins are this frame's nodes. */
#define SNHC_CHUNK_ORIGINS "ORIG"
/* On key frames, if it is so: a uint32_t n. The first n nodes run clockwise round the outline. */
#define SNHC_CHUNK_BOUNDARY "BNDY"
/* On key frames of a uniform mesh: an SnhcMeshGrid. */
#define SNHC_CHUNK_GRID "GRID"
/* On key frames: an SnhcMeshTexture, then the Y', Cb and Cr planes of a 4:2:0 picture in the caps'
 * colorimetry, with no padding. It lies under this frame's nodes, and holds until the next one. */
#define SNHC_CHUNK_TEXTURE "TXTR"
/* A byte for each triangle: 1 if it is hidden in this frame, else 0. */
#define SNHC_CHUNK_HIDDEN "HIDE"

/* Starts a frame with no chunk. Add the size of each chunk that follows the nodes. */
static inline void snhc_mesh_frame_init(SnhcMeshFrame* frame, uint32_t node_count) {
  memset(frame, 0, sizeof *frame);
  memcpy(frame->magic, SNHC_MESH_MAGIC, sizeof frame->magic);
  frame->version = SNHC_MESH_VERSION;
  frame->size = (uint32_t)(sizeof *frame + node_count * sizeof(SnhcPoint));
  frame->node_count = node_count;
}

/* Whether the frame has the layout that this header describes. */
static inline int snhc_mesh_frame_is_valid(const SnhcMeshFrame* frame) {
  return memcmp(frame->magic, SNHC_MESH_MAGIC, sizeof frame->magic) == 0 &&
         frame->version == SNHC_MESH_VERSION && frame->node_count <= SNHC_MESH_MAX_NODES &&
         frame->size >= sizeof *frame + frame->node_count * sizeof(SnhcPoint);
}
/* NOLINTEND */

#endif
