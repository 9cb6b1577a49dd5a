test('links', find_program('python3'), args: ['-B', files('links_test.py')])
