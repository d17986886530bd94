/* The least that a single-instance GApplication which opens links can be. */
#include <gio/gio.h>

static void on_activate(GApplication *app, gpointer data) {}

static void on_open(GApplication *app, GFile **files, gint count, const gchar *hint,
                    gpointer data) {}

static void on_startup(GApplication *app, gpointer data) { g_application_hold(app); }

int main(int argc, char **argv) {
  GApplication *app = g_application_new("org.example.Minimal", G_APPLICATION_HANDLES_OPEN);
  g_signal_connect(app, "startup", G_CALLBACK(on_startup), NULL);
  g_signal_connect(app, "activate", G_CALLBACK(on_activate), NULL);
  g_signal_connect(app, "open", G_CALLBACK(on_open), NULL);
  return g_application_run(app, argc, argv);
}
