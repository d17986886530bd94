/* Keeps and finishes 10,000 deliveries in an SQLite table, and prints the microseconds. */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static sqlite3 *db;

static void check(int result, int expected) {
  if (result != expected) {
    fprintf(stderr, "%s\n", sqlite3_errmsg(db));
    exit(1);
  }
}

static void run(sqlite3_stmt *statement) {
  check(sqlite3_step(statement), SQLITE_DONE);
  check(sqlite3_reset(statement), SQLITE_OK);
}

static long long microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

int main(void) {
  const char *setup = "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;"
                      "CREATE TABLE IF NOT EXISTS deliveries"
                      "(id INTEGER PRIMARY KEY, received_at INTEGER, link TEXT)";
  sqlite3_stmt *keep, *finish;
  check(sqlite3_open("deliveries.db", &db), SQLITE_OK);
  check(sqlite3_exec(db, setup, NULL, NULL, NULL), SQLITE_OK);
  check(sqlite3_prepare_v2(db, "INSERT INTO deliveries VALUES (?, ?, ?)", -1, &keep, NULL), SQLITE_OK);
  check(sqlite3_prepare_v2(db, "DELETE FROM deliveries WHERE id = ?", -1, &finish, NULL), SQLITE_OK);

  long long started = microseconds();
  for (int id = 0; id < 10000; id++) {
    char link[32];
    snprintf(link, sizeof link, "notes://note/%d", id);
    sqlite3_bind_int(keep, 1, id);
    sqlite3_bind_int64(keep, 2, time(NULL));
    sqlite3_bind_text(keep, 3, link, -1, SQLITE_TRANSIENT);
    run(keep);
    sqlite3_bind_int(finish, 1, id);
    run(finish);
  }
  sqlite3_finalize(keep);
  sqlite3_finalize(finish);
  check(sqlite3_close(db), SQLITE_OK);
  printf("%lld\n", microseconds() - started);
}
