name: profiles
on: [push, pull_request]
permissions:
  contents: read
jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Commit the tarball that "npm pack" makes in camprofile's source. It is on no registry.
      - run: npm install --global ./camprofile-*.tgz
      - run: camprofile validate profiles/ --device cameras/
