#include "core/base/runtime.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace npvol {

void parallel_for(Index count, const Runtime& runtime,
                  const std::function<void(Index)>& task) {
  using Clock = std::chrono::steady_clock;
  constexpr auto kPollEvery = std::chrono::milliseconds(20);
  std::atomic<Index> next{0};
  std::exception_ptr failure;
  std::mutex failure_lock;

  const auto work = [&](bool polls) {
    try {
      Clock::time_point polled;
      for (Index i = next++; i < count; i = next++) {
        if (polls && Clock::now() - polled > kPollEvery) {
          runtime.poll();
          polled = Clock::now();
        }
        task(i);
      }
    } catch (...) {
      const std::lock_guard<std::mutex> guard(failure_lock);
      if (!failure) failure = std::current_exception();
      next = count;
    }
  };

  const Index wanted = std::min<Index>(runtime.threads, count) - 1;
  std::vector<std::thread> workers;
  workers.reserve(std::max<Index>(wanted, 0));
  for (Index i = 0; i < wanted; ++i) {
    try {
      workers.emplace_back(work, false);
    } catch (const std::system_error&) {
      break;  // The threads that did start share the tasks.
    }
  }
  work(true);
  for (std::thread& worker : workers) worker.join();
  if (failure) std::rethrow_exception(failure);
}

void parallel_blocks(Index count, Index block, const Runtime& runtime,
                     const std::function<void(Index, Index)>& task) {
  block = std::max<Index>(block, 1);
  parallel_for((count + block - 1) / block, runtime, [&](Index i) {
    task(i * block, std::min(count, (i + 1) * block));
  });
}

}  // namespace npvol
