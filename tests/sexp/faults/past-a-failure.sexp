; The division is only met in explaining, so it is skipped, each time.
(share 0) ; error: SHARE
(share 0) ; error: SHARE
