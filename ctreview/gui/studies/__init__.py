"""The windows of the studies. Each has a worker of its own, so that review goes on."""
