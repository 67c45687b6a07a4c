# A stand-in for last quarter's round: the same releases, each series without its last quarter.
extends: kazakhstan.yaml
title: Kazakhstan, a quarter earlier
description: Made from today's figures cut a quarter short, not from the releases of that time.
cut: 1
