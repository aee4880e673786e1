/* A host that loads the library only after a fork. With OpenMP it has used threads before, and the
 * child must not wait for them. Without, the child must still get threads of its own. */
#include <midbf.h>

#include <dirent.h>
#include <dlfcn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL(name, ...) ((__typeof__(&name))dlsym(library, #name))(__VA_ARGS__)

enum { kPoints = 300, kThreads = 5, kHangSeconds = 60 };

static int count_threads(void) {
  DIR* tasks = opendir("/proc/self/task");
  int count = 0;
  for (const struct dirent* task; tasks != NULL && (task = readdir(tasks)) != NULL;) {
    count += task->d_name[0] != '.';
  }
  if (tasks != NULL) closedir(tasks);
  return count;
}

static const char* build_in_child(const char* path) {
  double x[kPoints];
  midbf_points* points = NULL;
  midbf_kernel* kernel = NULL;
  midbf_options* options = NULL;
  midbf_factorization* result = NULL;
  void* library = dlopen(path, RTLD_NOW);
  if (library == NULL) return dlerror();
  const int before = count_threads();
  for (int i = 0; i < kPoints; ++i) x[i] = i / 50.0;
  if (CALL(midbf_points_create, kPoints, 1, x, &points) ||
      CALL(midbf_kernel_create_phase_factors, points, points, 1, x, x, &kernel) ||
      CALL(midbf_options_create, &options) || CALL(midbf_options_set_threads, options, kThreads) ||
      CALL(midbf_factorize, kernel, options, &result)) {
    return "the build failed";
  }
#ifdef _OPENMP
  (void)before;
#else
  if (count_threads() < before + kThreads - 1) return "the child has started no threads";
#endif
  return NULL;
}

int main(int count, char** arguments) {
  if (count != 2) return 2;
#ifdef _OPENMP
  int team = 0;
#pragma omp parallel num_threads(kThreads) reduction(+ : team)
  team = 1;
  if (team != kThreads) return 2;
#endif
  const pid_t child = fork();
  if (child == 0) {
    alarm(kHangSeconds);
    const char* failure = build_in_child(arguments[1]);
    if (failure != NULL) fprintf(stderr, "%s\n", failure);
    _exit(failure != NULL);
  }
  int status = 0;
  return child < 0 || waitpid(child, &status, 0) != child || status != 0;
}
