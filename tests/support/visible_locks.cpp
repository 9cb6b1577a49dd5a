// Preloaded by scripts/check_threads.py. GLib's mutexes are bare futexes, so ThreadSanitizer would
// take each buffer that a queue hands over for a race unless it is told of them.

#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

namespace {

template <auto Function>
auto in_glib(const char* name) {
  static const auto found = reinterpret_cast<decltype(Function)>(dlsym(RTLD_NEXT, name));
  return found;
}

}  // namespace

void g_mutex_lock(GMutex* mutex) {
  in_glib<g_mutex_lock>("g_mutex_lock")(mutex);
  __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  const gboolean is_locked = in_glib<g_mutex_trylock>("g_mutex_trylock")(mutex);
  if (is_locked) __tsan_acquire(mutex);
  return is_locked;
}

void g_mutex_unlock(GMutex* mutex) {
  __tsan_release(mutex);
  in_glib<g_mutex_unlock>("g_mutex_unlock")(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  __tsan_release(mutex);
  in_glib<g_cond_wait>("g_cond_wait")(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  __tsan_release(mutex);
  const gboolean is_woken = in_glib<g_cond_wait_until>("g_cond_wait_until")(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return is_woken;
}

void g_rec_mutex_lock(GRecMutex* mutex) {
  in_glib<g_rec_mutex_lock>("g_rec_mutex_lock")(mutex);
  __tsan_acquire(mutex);
}

gboolean g_rec_mutex_trylock(GRecMutex* mutex) {
  const gboolean is_locked = in_glib<g_rec_mutex_trylock>("g_rec_mutex_trylock")(mutex);
  if (is_locked) __tsan_acquire(mutex);
  return is_locked;
}

void g_rec_mutex_unlock(GRecMutex* mutex) {
  __tsan_release(mutex);
  in_glib<g_rec_mutex_unlock>("g_rec_mutex_unlock")(mutex);
}

/// A pool hands its jobs over under a lock inside GLib. The few pools of a process last for good.
GThreadPool* g_thread_pool_new(GFunc func, gpointer user_data, gint max_threads, gboolean exclusive,
                               GError** error) {
  struct Work {
    GFunc func;
    gpointer user_data;
  };
  const auto run = [](gpointer job, gpointer work) {
    __tsan_acquire(job);
    static_cast<Work*>(work)->func(job, static_cast<Work*>(work)->user_data);
  };
  return in_glib<g_thread_pool_new>("g_thread_pool_new")(run, new Work{func, user_data},
                                                         max_threads, exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool* pool, gpointer data, GError** error) {
  __tsan_release(data);
  return in_glib<g_thread_pool_push>("g_thread_pool_push")(pool, data, error);
}
