/* The public functions that run a job: each gives it a budget, a large stack and an arena. */
#include "base/limits.h"
#include "query/program.h"
#include "report/certificate.h"
#include <errno.h>
#include <stdlib.h>

struct MqCancel {
  atomic_bool requested;
};

const char *mq_version(void) { return MQ_VERSION; }

MqOptions mq_default_options(void) {
  return (MqOptions){{MQ_UNBOUNDED, MQ_UNBOUNDED, MQ_UNBOUNDED},
                     .timeout = 10,
                     .memory = 2048,
                     .count = 1,
                     .steps = 10000000};
}

MqCancel *mq_cancel_new(void) { return calloc(1, sizeof(MqCancel)); }
void mq_cancel_request(MqCancel *cancel) { atomic_store(&cancel->requested, true); }
void mq_cancel_free(MqCancel *cancel) { free(cancel); }

typedef struct {
  Job job;
  Task *work;
  bool answered;
  const MqProgram *program;
  size_t index;
  MqLoss loss;
  const MqProgress *progress;
  const char *name, *json;
  size_t length;
  Complaint complaint;
} Call;

/* Reading the statement is bounded by the fixed limits, and an answer needs it, so it is free. */
static void read_statement(Call *call) {
  Job *job = &call->job;
  const Budget budget = job->budget;
  job->budget.deadline = G_MAXDOUBLE;
  job->budget.cancelled = NULL;
  job->budget.memory_limit = SIZE_MAX / 2;
  job->values = values_make(&job->arena, &call->program->values);
  job->program = call->program;
  job->index = call->index;
  job->query = program_query(call->program, call->index, &job->arena);
  job->budget.deadline = budget.deadline;
  job->budget.cancelled = budget.cancelled;
  job->budget.memory_limit = budget.memory_limit + job->budget.memory_used;
}

static void solve(void *state) {
  Call *call = state;
  read_statement(call);
  budget_poll(&call->job.budget);
  statement_answer(&call->job);
}

static void give_up(void *state) {
  Call *call = state;
  Job *job = &call->job;
  read_statement(call);
  const MqProgress *progress = call->progress;
  const char *reason = call->loss == MQ_CRASHED
                           ? "the worker process crashed"
                           : stop_reason(call->loss == MQ_OUT_OF_TIME ? STOP_TIME : STOP_MEMORY);
  MqAnswer answer = {job, MQ_UNKNOWN, .reason = reason};
  if (progress) {
    answer.encoding = progress->encoding;
    answer.bounds = progress->trying;
  }
  if (progress && progress->has_finished && call->loss == MQ_OUT_OF_TIME)
    answer = (MqAnswer){job,
                        verdict_without_witness(job->query, false),
                        .encoding = progress->encoding,
                        .bounds = progress->finished,
                        .rows_matter = true,
                        .depth_matters = true,
                        .stopped_by = STOP_TIME};
  if (progress) {
    answer.z3_calls = progress->z3_calls;
    job->started -= progress->seconds;
  }
  job_deliver(job, answer);
}

static void verify(void *state) {
  Call *call = state;
  Job *job = &call->job;
  call->complaint.budget = &job->budget;
  const Witness *witness = certificate_verify(job, &call->complaint, call->json, call->length);
  job->query->statement.has_expectation = false;
  job_deliver(job, (MqAnswer){job, verdict_with_witness(job->query), .certificate = call->name,
                              .witness = witness});
}

static void carry_out(void *state) {
  Call *call = state;
  Job *job = &call->job;
  const Stop stop = budget_try(&job->budget, call->work, call);
  MqAnswer answer = {job, MQ_UNKNOWN,
                     .reason = stop == STOP_INPUT ? stop_reason(STOP_MEMORY) : stop_reason(stop)};
  if (call->work == verify) {
    job->query = NULL;
    answer = (MqAnswer){job, MQ_REJECTED,
                        stop == STOP_INPUT ? call->complaint.message : stop_reason(stop),
                        .certificate = call->name};
  }
  call->answered = stop == STOP_NONE || job->query || call->work == verify;
  if (stop != STOP_NONE && call->answered) job_deliver(job, answer);
  arena_free(&job->arena);
}

static bool make_call(Call call, const MqOptions *options, const MqListener *listener) {
  Job *job = &call.job;
  *job = (Job){budget_make(options->timeout, options->memory), .options = *options,
               .listener = listener, .started = clock_seconds()};
  job->options.count = CLAMP(options->count, 1, SIZE_MAX / 2);
  job->budget.cancelled = options->cancel ? &options->cancel->requested : NULL;
  job->arena.budget = &job->budget;
  return budget_supervise(&job->budget, carry_out, &call) && call.answered;
}

bool mq_solve(const MqProgram *program, size_t index, const MqOptions *options,
              const MqListener *listener) {
  return index < mq_statement_count(program) &&
         make_call((Call){.work = solve, .program = program, .index = index}, options, listener);
}

bool mq_give_up(const MqProgram *program, size_t index, const MqOptions *options, MqLoss loss,
                const MqProgress *progress, const MqListener *listener) {
  const Call call = {
      .work = give_up, .program = program, .index = index, .loss = loss, .progress = progress};
  return index < mq_statement_count(program) && make_call(call, options, listener);
}

bool mq_verify(const char *name, const char *json, size_t length, const MqOptions *options,
               const MqListener *listener) {
  return make_call((Call){.work = verify, .name = name, .json = json, .length = length}, options,
                   listener);
}

bool mq_verify_file(const char *path, const MqOptions *options, const MqListener *listener) {
  GString *json = g_string_new("");
  const int error = read_file(path, LIMIT_CERTIFICATE_BYTES, json);
  const bool answered = error == 0 && mq_verify(path, json->str, json->len, options, listener);
  g_string_free(json, TRUE);
  if (!answered) errno = error ? error : ENOMEM;
  return answered;
}
