"""oppmaint --self-test: tries every feature on scratch data, to prove that an installation works."""
