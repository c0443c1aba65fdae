/* Every export of icuuc and mscms is this function. Qt then does without code pages and colour profiles. */
long long nothing(void) { return 0; }
