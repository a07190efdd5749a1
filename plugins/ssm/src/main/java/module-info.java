/** The Sparse Synchronous Model: its engine, and the two schedulers that run processes on it. */
module dev.mortise.ssm {
  requires transitive dev.mortise.api;

  exports dev.mortise.ssm;

  provides dev.mortise.api.Plugin with
      dev.mortise.ssm.SsmPlugin;
}
