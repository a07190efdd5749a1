/** The bundled round-robin and parallel schedulers, and the stack and queue sequencers. */
module dev.mortise.run {
  requires dev.mortise.api;

  provides dev.mortise.api.Plugin with
      dev.mortise.run.RunPlugin;
}
